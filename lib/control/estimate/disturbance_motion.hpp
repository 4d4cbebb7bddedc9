// A model's disturbance at any step, and the one that stands in where it has none.
#pragma once

#include <armadillo>

#include "linalg/schur.hpp"
#include "model/system/model.hpp"

namespace imrep {

// What the caller says of the disturbance, per output. Either replaces the model's own.
struct NoiseRequest {
  arma::vec noise;  // standard deviation of white noise; empty if not given
  arma::vec drift;  // that which a random walk gains in one unit of time; empty if not given

  bool given() const { return !noise.is_empty() || !drift.is_empty(); }
};

// White noise on top of a random walk, both as standard deviations for one step.
Disturbance noise_and_walk(const arma::vec& noise, const arma::vec& walk, double step);

// The model's own, or else the request completed by the defaults that the options state.
Disturbance disturbance_for(const Model& model, const NoiseRequest& request, double step);

// The disturbance with output i multiplied by factors[i].
Disturbance amplified(Disturbance disturbance, const arma::vec& factors);

// z(t + interval) = carried z(t) + driven e(t) + w, where w has the covariance `added`.
struct DisturbanceStep {
  arma::mat carried;
  arma::mat driven;
  arma::mat added;
};

// Exact for whole numbers of the disturbance's own steps. In a fraction of one, the slow modes
// follow their continuous motion and gain that fraction of their variance. Modes that the samples
// cannot resolve, such as a negative pole, have no such motion, and move on a straight line.
class DisturbanceMotion {
 public:
  explicit DisturbanceMotion(Disturbance disturbance);

  const Disturbance& disturbance() const { return disturbance_; }
  DisturbanceStep over(double interval) const;

 private:
  arma::mat fractional_power(double fraction) const;

  Disturbance disturbance_;
  SpectralSplit modes_;
  arma::mat logarithm_;  // of the upper part
};

}  // namespace imrep
