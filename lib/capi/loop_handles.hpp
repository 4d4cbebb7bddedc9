// The handles of the controllers, from which code is written.
#pragma once

#include "control/predictive/controller.hpp"
#include "control/tune/tuning.hpp"

struct imrep_tuning {
  imrep::Tuning value;
};

struct imrep_controller {
  imrep::Controller value;
};
