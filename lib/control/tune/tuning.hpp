// PI and PID gains with the least error after a load step, within a bound on the sensitivity.
#pragma once

#include <armadillo>
#include <memory>
#include <optional>
#include <string>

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
  InputRange limits{arma::datum::nan, arma::datum::nan};  // NaN where none is stated
  std::optional<InputRange> levels;  // of the input, at which alone the gains must hold
  bool inverse = false;              // whether the gains act through the inverse of the curve
  double output_range = arma::datum::inf;
  bool series = false;
  std::optional<double> closed_loop_time;
  std::optional<Pid> current;  // in place of the model's running controller
  bool force = false;          // for a model that is not reliable
};

// What a device needs to know beside the gains.
struct TunedPair {
  std::string input;
  std::string output;
  InputCurve curve;
  bool inverted = false;
  InputRange limits;
  InputRange held;  // the inputs at which the bound on the sensitivity holds
  Slopes slopes;    // that the loop meets there
  double input_offset = 0;
  double output_offset = 0;
  double span_ratio = 0;  // the output's stated range over the input's; NaN without both
  double gain = 0;        // at rest, from the effect
  double logged_least = 0;
  double logged_most = 0;
};

struct Tuning {
  TunedPair pair;
  Pid pid;
  double setpoint_weight = 1;
  double step = 0;
  double load_error = 0;    // the integral of |y| after a unit step at the plant's input
  double load_travel = 0;   // the sum of the input's moves after it
  double noise_travel = 0;  // that in a unit of time under the record's noise; NaN if not known
  Margins margins;
  arma::mat responses;      // columns: t; u for a unit set-point and a unit load; y for both
  arma::mat sensitivities;  // as LoopSpectrum gives them
  Warnings warnings;
  std::shared_ptr<const Tuning> current;  // the present gains on the same plant, if any are known
};

// Throws no_solution with the reason.
Tuning tune(const Model& model, const TuningRequest& request);

}  // namespace imrep
