// How large the signals were in the record that a model came from.
#pragma once

#include <armadillo>

#include "model/system/model.hpp"

namespace imrep {

// The standard deviation of each output's innovation; 0 where it is not known.
arma::vec output_noise(const Model& model);

// Two standard deviations of each output to either side of its operating point: a row per output,
// whose two entries are equal where it is not known.
arma::mat logged_output_ranges(const Model& model);

// The gain at which the output's noise moves the input by a small share of its logged range, or of
// a narrower one that is stated. `frequency` is where a loop can cross over. Inf if it is not
// known.
double quiet_noise_gain(const Model& model, arma::uword output, arma::uword input, double frequency,
                        double stated_range = arma::datum::inf);

}  // namespace imrep
