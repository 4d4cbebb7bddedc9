// What a fitted model leaves of the records, by which other readings of them are judged.
#pragma once

#include <armadillo>
#include <vector>

#include "model/system/model.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// A matrix per record, with a column per output. NaN where the model cannot say.
struct Estimates {
  std::vector<arma::mat> outputs;
  bool predictor = false;  // the model is too unstable for a free run
};

Estimates estimates_of(const Model& model, const Dataset& data);

// The residual of an output in a record, with its gaps closed up and its colour taken out.
arma::vec innovations_of(const arma::vec& residual);

// The variance of the innovations under the estimates of `rival`, over that under `held`: the
// geometric mean over the outputs of `data`, at the samples that both estimate.
double innovation_ratio(const Dataset& data, const Estimates& rival, const Estimates& held);

}  // namespace imrep
