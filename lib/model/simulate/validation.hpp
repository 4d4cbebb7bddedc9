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

// Simulates each stretch of the record from the state that fits its outputs best. Plays the whole
// model as `simulate` does, and leaves out its bad samples if they are this record's. With a dead
// time for each pair, each output is fitted alone, and the states are those with which
// Model::system comes closest to the result.
// Before the record the inputs keep their first values, or Origin::input_before if that fits
// better.
Validation validate(const Model& model, const Record& record, States states = States::dropped);

// The same without any states, which spares a model with Padé states most of the work.
Validation validate_outputs(const Model& model, const Record& record);

struct BlindFit {
  arma::vec fit;       // percent per output; NaN where there is none
  arma::mat estimate;  // NaN in the rows that are not scored
};

// The first `known` rows set the state, or for 0 the first fifth; so does the first fifth of each
// later stretch. The other rows are scored, less one constant per output.
BlindFit blind_fit(const Model& model, const Record& record, arma::uword known = 0);

// The record after one more row, which holds these inputs and nothing else.
Record with_row_before(Record record, const arma::vec& inputs);

// 100 (1 - error / spread) for the norms, or the root mean squares, of the error and of the output
// about its mean. NaN for an output without spread.
double fit_percent(double error, double spread);

// That of each column, over the rows where both are known.
arma::vec fit_of(const arma::mat& measured, const arma::mat& estimate);

}  // namespace imrep
