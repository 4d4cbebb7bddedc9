// States of like size, so that norms and tolerances mean the same in any units.
#pragma once

#include <armadillo>

#include "linalg/schur.hpp"
#include "model/system/state_space.hpp"

namespace imrep {

// The original state is scales % (the state of `system`). The scales are powers of two.
struct ScaledStates {
  StateSpace system;
  arma::vec scales;
};

// The states of scale_system, with time, inputs and outputs left in their units.
ScaledStates scale_states(const StateSpace& system);

// The modes of one invariant subspace of A, with the whole feedthrough.
StateSpace restricted_to(const StateSpace& system, const InvariantPart& part);

// The norm of each column, with 1 in place of 0: what to divide by for columns of norm one.
arma::rowvec column_divisors(const arma::mat& a);

}  // namespace imrep
