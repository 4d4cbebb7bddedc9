// What the data suggest about the hold and the dead times.
#pragma once

#include <armadillo>

#include "identify/modal/modal_plant.hpp"

namespace imrep {

// A spline where every input is smooth from sample to sample, else a zero-order hold.
Hold likely_hold(const FitData& data);

// The structure with the dead times after which the prewhitened inputs first correlate with the
// outputs; and, where the outputs differ in that, again with a lag for each.
std::vector<Structure> with_onsets(const FitData& data, Structure structure);

// How many moves the inputs make, of those that are large enough to count.
double moves_in(const FitData& data);

}  // namespace imrep
