// What the data suggest about the hold and the dead times.
#pragma once

#include <armadillo>

#include "identify/modal/modal_plant.hpp"

namespace imrep {

// A spline where every input is smooth from sample to sample, else a zero-order hold.
Hold likely_hold(const FitData& data);

// The steps after which each prewhitened input first correlates with each output, p x m; infinite
// where no response shows. The inputs must be known throughout.
arma::mat response_onsets(const Record& segment);

// The structure with each input's earliest onset as its dead time.
Structure with_onsets(const FitData& data, Structure structure);

// How many moves the inputs make, of those that are large enough to count.
double moves_in(const FitData& data);

}  // namespace imrep
