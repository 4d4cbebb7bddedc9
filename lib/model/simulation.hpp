// The response of a model to sampled inputs, exact for its hold and dead times.
#pragma once

#include <armadillo>

#include "model/model.hpp"
#include "signal/clock.hpp"

namespace imrep {

enum class States { dropped, kept };

// A row per sample. The outputs include their offsets.
struct Response {
  arma::mat outputs;
  arma::mat states;
};

// Uses the model's system, offsets, dead times and hold. The inputs are finite; an empty initial
// state is zero. Throws numerical_failure where the response overflows.
Response simulate(const Model& model, const Clock& clock, const arma::mat& inputs,
                  const arma::vec& initial_state = {}, States states = States::dropped);

}  // namespace imrep
