// The Kalman filter of a model, a sample at a time.
#pragma once

#include <armadillo>
#include <memory>
#include <vector>

#include "control/estimate/tracker.hpp"
#include "control/input_history.hpp"
#include "control/tapped_model.hpp"
#include "model/system/discretisation.hpp"
#include "model/system/model.hpp"
#include "model/system/state_scaling.hpp"

namespace imrep {

// Signals are in the units of the data. Only the constructor allocates.
class Estimator {
 public:
  Estimator(const Model& model, const NoiseRequest& request, double step);

  const StateSpace& system() const { return finite_ ? finite_->system() : scaled_.system; }

  void reset();

  // An input that is missing keeps its value. All outputs are missing for a null y.
  void step(const double* u, const double* y);

  // Whether the last step had, and believed, all its values.
  bool complete() const { return complete_; }

  // The state of Model::system after the step, and the outputs that were expected before it.
  double state(arma::uword i) const;
  double state_error(arma::uword i);
  const arma::vec& expected() const { return expected_; }
  const arma::vec& expected_error() const { return expected_error_; }

 private:
  Estimator(const Model& model, const TappedModel& taps, const NoiseRequest& request, double step);

  void take_inputs(const double* u);
  void advance();
  bool predict();

  // Beside exact dead times, the filter of the finite model, whose states the caller knows.
  std::unique_ptr<Estimator> finite_;
  std::vector<InputCurve> curves_;  // one per input
  arma::uvec sources_;
  arma::vec inputs_;  // the last that were usable
  ScaledStates scaled_;
  arma::vec input_offset_;  // of each tap
  arma::vec output_offset_;
  SampledSystem sampled_;
  Tracker tracker_;
  RandomMotion motion_;
  arma::vec unknown_;  // the size that the first state may have, in each output
  InputHistory history_;
  bool started_ = false;
  bool complete_ = true;

  arma::vec moved_;
  arma::vec direct_;
  arma::vec expected_;
  arma::vec expected_error_;
};

}  // namespace imrep
