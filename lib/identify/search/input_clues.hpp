// What the data suggest about the hold and the dead times before any model exists.
#pragma once

#include <armadillo>

#include "identify/modal/fit_data.hpp"

namespace imrep {

// A spline where every input is smooth from sample to sample, else a zero-order hold.
Hold likely_hold(const FitData& data);

// Per input, when the prewhitened cross-correlation with the outputs sets in; 0 where it never
// does.
arma::vec response_onsets(const FitData& data);

// How long the outputs may answer to unknown inputs from before the record, and can be spared.
double blind_time_for(const FitData& data, double delay);

}  // namespace imrep
