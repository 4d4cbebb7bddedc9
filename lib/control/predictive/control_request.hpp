#pragma once

#include <armadillo>

#include "base/progress.hpp"

namespace imrep {

// In the units of the data. Each list has an entry per input or output; a limit may be infinite.
struct ControlRequest {
  double step = 0;
  double speed = 1;
  arma::uvec moved;     // the inputs that the controller sets; it measures the others
  arma::vec input_min;  // NaN where none is stated; see limits_for
  arma::vec input_max;
  arma::vec input_rate;
  arma::vec input_start;  // empty if it is not known
  arma::vec output_min;
  arma::vec output_max;
  arma::vec output_weights;
  arma::uword preview = 0;
  bool stiff = false;
  bool force = false;  // for a model that is not reliable
  Progress progress{};
};

}  // namespace imrep
