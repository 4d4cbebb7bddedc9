// Predictions that use the outputs measured so far.
#pragma once

#include <armadillo>

#include "control/estimate/disturbance_motion.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// Each row is predicted from the outputs of the rows before it.
struct Forecast {
  arma::uword first = 0;  // the row after the last that has an output
  arma::mat values;
  arma::mat errors;       // standard deviations, with the model's uncertainty and its rivals
  arma::vec noise_ratio;  // the record's noise over the one that was stated; NaN if none was
};

// A missing input keeps its last value, but is refused from row `first` on.
Forecast forecast(const Model& model, Record record, const NoiseRequest& request);

// The fit in percent of predictions made horizons[i] rows ahead: a row per horizon and a column per
// output. NaN where the record is too short for a horizon, or the output never moves.
arma::mat fit_by_horizon(const Model& model, const Record& given, const NoiseRequest& request,
                         const arma::uvec& horizons);

}  // namespace imrep
