// One-step predictions for a model too unstable for a free run.
#pragma once

#include <armadillo>
#include <vector>

#include "model/simulate/simulation.hpp"
#include "model/simulate/stepper.hpp"
#include "signal/record/clock.hpp"

namespace imrep {

// Measured outputs, with NaN where one is missing, and how to compare a system's with them.
struct Observations {
  const arma::mat& values;
  arma::vec offsets;
  arma::vec weights;
};

struct FittedResponse {
  Response response;  // without offsets
  arma::vec initial_state;
};

// The Kalman predictor for sensor noise alone, from the initial state that fits best. It corrects
// only the modes that grow by a factor over `span`, and on a full uniform record it mirrors their
// poles. Where a gap in the outputs has made it lose track, its predictions are NaN.
FittedResponse predict_one_step(const StateSpace& system, const Clock& clock,
                                const std::vector<DelayedInput>& inputs,
                                const Observations& observed, double span, States states);

}  // namespace imrep
