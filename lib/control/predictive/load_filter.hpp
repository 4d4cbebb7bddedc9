// The controller's Kalman filter, for loads that wander at random under sensor noise of size 1.
#pragma once

#include <armadillo>
#include <optional>

#include "control/estimate/kalman_covariance.hpp"
#include "control/predictive/loop_plant.hpp"

namespace imrep {

struct FilterDesign {
  arma::mat noise;       // the covariance that a step adds to the state
  arma::mat covariance;  // of the state's error before a measurement, once it is steady
  arma::mat gain;
};

// `agility` is how far the loads wander in a radian of the loop's rate.
std::optional<FilterDesign> design_filter(const LoopPlant& plant, double agility);

// It runs on its steady gains, and follows the covariance only from a missing measurement until
// that is steady again. Only the constructor allocates.
class LoadFilter {
 public:
  LoadFilter(const LoopPlant& plant, const FilterDesign& design);

  const arma::vec& state() const { return state_; }

  // At rest with the inputs and outputs (u, y).
  void start(const double* signals);

  // Under the inputs that reached the plant in the last step.
  void advance(const double* arriving);

  double expected(arma::uword output) const;

  // NaN marks a missing output.
  void measure(const arma::vec& outputs);

 private:
  double total_variance() const;

  arma::mat driven_;
  arma::mat transposed_readout_;
  arma::mat rest_;
  RandomMotion motion_;
  arma::mat steady_root_;
  arma::mat steady_gains_;  // for one output after the other
  double steady_variance_;
  KalmanCovariance covariance_;
  bool steady_ = true;
  arma::vec state_;
  arma::vec next_;
};

}  // namespace imrep
