// A state space in units of its own, where one tolerance suits every entry.
#pragma once

#include <armadillo>

#include "model/system/state_space.hpp"

namespace imrep {

// The original has s = rate s', x = states % x', u = inputs % u' and y = outputs % y'. All scales
// are powers of two.
struct ScaledSystem {
  StateSpace system;
  double rate = 1;
  arma::vec states;
  arma::vec inputs;
  arma::vec outputs;
};

// Gives the poles a size of at most about 1, the columns of B and the rows of C a norm of about 1,
// and each state as much weight in its row of [A B] as in its column of [A; C].
ScaledSystem scale_system(const StateSpace& system);

// Another realisation of scaled.system, in the original's units of time, inputs and outputs.
StateSpace in_original_units(StateSpace system, const ScaledSystem& scaled);

}  // namespace imrep
