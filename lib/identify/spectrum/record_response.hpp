// What records say of the frequency response by themselves, without a model.
#pragma once

#include <armadillo>

#include "signal/record/hold.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// A row per frequency, and column output + input * outputs. NaN where the records cannot tell.
struct EstimatedResponse {
  arma::cx_mat values;
  arma::mat errors;  // standard errors of the complex values
};

// A regression of the outputs' spectra on the inputs' around each angular frequency, in which the
// response may have a slope. The spectra are those of the signals' moves, so that a step or a drift
// does not leak.
EstimatedResponse estimated_response(const Dataset& data, Hold hold, const arma::vec& frequencies);

}  // namespace imrep
