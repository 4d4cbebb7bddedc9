// PI and PID gains with the least error after a load step, within a bound on the sensitivity.
#pragma once

#include <armadillo>
#include <optional>

#include "base/warning.hpp"
#include "control/tune/loop_spectrum.hpp"

namespace imrep {

struct TuningRequest {
  arma::uword output = 0;
  arma::uword input = 0;
  bool derivative = true;
  double peak_sensitivity = usual_peak_sensitivity;
  double step = 0;  // 0 for a continuous controller
  std::optional<double> noise_gain;
  double input_min = -arma::datum::inf;
  double input_max = arma::datum::inf;
  bool force = false;  // for a model that is not reliable
};

struct Tuning {
  Pid pid;
  double setpoint_weight = 1;
  double step = 0;
  double load_error = 0;  // the integral of |y| after a unit step at the plant's input
  Margins margins;
  arma::mat responses;      // columns: t; u for a unit set-point and a unit load; y for both
  arma::mat sensitivities;  // as LoopSpectrum gives them
  Warnings warnings;
};

// Throws no_solution with the reason.
Tuning tune(const Model& model, const TuningRequest& request);

}  // namespace imrep
