// The jets of a state space: (y, y', ...) = O x + T (u, u', ...), equation (11) of the paper.
#pragma once

#include <armadillo>

#include "model/system/state_space.hpp"

namespace imrep {

// O = [C; CA; ...]
arma::mat observability_matrix(const arma::mat& a, const arma::mat& c, arma::uword levels);

// T of equation (10) of the paper: block lower triangular with D on its diagonal and CB, CAB, ...
// below.
arma::mat markov_toeplitz(const StateSpace& system, arma::uword levels);

// least_squares with columns of unit norm, so that the rank cut is blind to their units.
arma::mat scaled_least_squares(const arma::mat& a, const arma::mat& b);

}  // namespace imrep
