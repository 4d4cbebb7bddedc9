// What the pattern of zeros in a state space says.
#pragma once

#include <armadillo>

#include "model/system/state_space.hpp"

namespace imrep {

// The states that dx/dt = a x + b u can move.
arma::uvec states_reached(const arma::mat& a, const arma::vec& b);

// Whether a chain of entries that are not zero leads from the input to the output.
bool has_path(const StateSpace& system, arma::uword output, arma::uword input);

}  // namespace imrep
