// The state and the inputs that hold the outputs at given values.
#pragma once

#include <armadillo>

#include "model/system/state_space.hpp"

namespace imrep {

// A x + B u = 0 and y = C x + D u.
struct RestPoint {
  arma::vec state;
  arma::vec inputs;
  arma::vec outputs;
};

// Sizes of inputs and outputs that count alike.
struct ChannelUnits {
  arma::vec inputs;
  arma::vec outputs;
};
ChannelUnits channel_units(const StateSpace& system);

// The rest whose outputs are nearest to those given. Where several have them, it is the one with
// the smallest inputs: within the limits, which may be infinite, if there is one.
RestPoint nearest_rest(const StateSpace& system, const arma::vec& outputs,
                       const arma::vec& input_min, const arma::vec& input_max);

}  // namespace imrep
