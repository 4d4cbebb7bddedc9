// How well a model explains a record.
#pragma once

#include <armadillo>

#include "model/simulate/simulation.hpp"
#include "model/system/model.hpp"
#include "signal/record/record.hpp"

namespace imrep {

struct Validation {
  arma::vec fit;            // percent per output; NaN for one that never moves
  bool predictor = false;   // the model is too unstable for a free run
  Response response;        // NaN in rows where the inputs are unknown
  arma::vec initial_state;  // of the first stretch
};

// Simulates each stretch of the record from the state that fits its outputs best. Uses the model's
// system, offsets, dead times and hold.
Validation validate(const Model& model, const Record& record, States states = States::dropped);

// 100 (1 - |y - estimate| / |y - mean y|) per column, over the rows where both are known.
arma::vec fit_of(const arma::mat& measured, const arma::mat& estimate);

}  // namespace imrep
