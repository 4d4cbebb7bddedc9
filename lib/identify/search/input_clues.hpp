// What the data suggest about the hold, the dead times and feedback.
#pragma once

#include <armadillo>

#include "identify/modal/modal_plant.hpp"

namespace imrep {

// A spline where every input is smooth from sample to sample, else a zero-order hold.
Hold likely_hold(const FitData& data);

// The structure with the dead times after which the prewhitened inputs first correlate with the
// outputs; and, where the outputs differ in that, again with a lag for each.
std::vector<Structure> with_onsets(const FitData& data, Structure structure);

// Of each input, from one sample to the next.
arma::vec mean_square_moves(const FitData& data);

// Whether the inputs' next moves follow these innovations of the outputs, as a controller's do.
bool inputs_answer_to(const FitData& data, const arma::mat& innovations);

}  // namespace imrep
