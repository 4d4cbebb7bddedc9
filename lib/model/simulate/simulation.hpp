// The response of a model to sampled inputs, exact for its hold and dead times.
#pragma once

#include <armadillo>
#include <vector>

#include "model/simulate/stepper.hpp"
#include "model/system/model.hpp"
#include "signal/record/clock.hpp"

namespace imrep {

enum class States { dropped, kept };

// A row per sample. The outputs include their offsets. The other two have rows only where the
// states are kept.
struct Response {
  arma::mat outputs;
  arma::mat states;
  arma::mat plant_inputs;  // after the curves and the dead times, less the offsets
};

// Plays the whole model: its curves, which act on the samples, and each pair's exact dead time. The
// inputs are finite; an empty initial state is zero. States are always those of Model::system.
// Throws numerical_failure where the response overflows.
Response simulate(const Model& model, const Clock& clock, const arma::mat& inputs,
                  const arma::vec& initial_state = {}, States states = States::dropped);

// The inputs as the model's system sees them, from samples that have passed its curves already.
// They refer to the clock and the samples.
std::vector<DelayedInput> delayed_inputs(const Model& model, const Clock& clock,
                                         const arma::mat& inputs);

// The response of a system with scaled states, without offsets and unchecked for overflow.
Response respond(const StateSpace& system, const Clock& clock,
                 const std::vector<DelayedInput>& inputs, arma::vec state, States states);

}  // namespace imrep
