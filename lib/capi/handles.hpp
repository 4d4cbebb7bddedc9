// The handles that several parts of the interface take. The others stand beside their functions.
#pragma once

#include <map>
#include <mutex>
#include <string>

#include "identify/spectrum/measured_response.hpp"
#include "imrep/imrep.h"
#include "model/image/state_image.hpp"
#include "model/system/model.hpp"
#include "signal/record/record.hpp"

struct imrep_data {
  imrep::Dataset value;
  imrep::UnitLabels units{};
  imrep::MeasuredResponse response{};  // in place of records
};

struct imrep_model {
  imrep::Model value;
  // Made once, so that calls can hand them out or use them without allocating.
  arma::cube state_image = imrep::state_image_of(value.system, value.image);
  std::string automatic = imrep::automatic_options_of(value.origin);
  // The summary and its tables, each written when it is first asked for.
  mutable std::mutex texts_lock{};
  mutable std::map<std::string, std::string> texts{};
};
