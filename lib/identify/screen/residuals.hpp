// What a fitted model makes of the records, by which other readings of them are judged.
#pragma once

#include <armadillo>
#include <vector>

#include "model/system/model.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// A matrix per record, with a column per output. NaN where the model cannot say.
using Estimates = std::vector<arma::mat>;

arma::mat estimate_of(const Model& model, const Record& record);
Estimates estimates_of(const Model& model, const Dataset& data);

}  // namespace imrep
