// What is nonlinear in a plant, and not a curve on an input.
#pragma once

#include <armadillo>

#include "model/system/model.hpp"

namespace imrep {

// `nonlinear`, where the free run's residual follows the level or the direction of its estimate.
// Both have a row per sample, and are of a record in open loop.
void check_linearity(Model& model, const arma::mat& estimate, const arma::mat& residual);

}  // namespace imrep
