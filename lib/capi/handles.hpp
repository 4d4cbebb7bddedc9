// The handles that several parts of the interface take. The others stand beside their functions.
#pragma once

#include "imrep/imrep.h"
#include "model/model.hpp"
#include "signal/record.hpp"

struct imrep_data {
  imrep::Dataset value;
};

struct imrep_model {
  imrep::Model value;
};
