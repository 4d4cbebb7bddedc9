// The controller's Kalman filter, for loads that wander at random under sensor noise of size 1.
#pragma once

#include <armadillo>
#include <optional>

#include "control/predictive/loop_plant.hpp"

namespace imrep {

struct FilterDesign {
  arma::mat noise;       // the covariance that a step adds to the state
  arma::mat covariance;  // of the state's error before a measurement, once it is steady
  arma::mat gain;
};

// A little white noise on every input keeps the filter awake to each mode that does not decay.
inline constexpr double usual_white_share = 0.03;

// `agility` is how far the loads wander in a radian of the loop's rate, and the white noise is that
// share of it.
std::optional<FilterDesign> design_filter(const LoopPlant& plant, double agility,
                                          double white_share = usual_white_share);

}  // namespace imrep
