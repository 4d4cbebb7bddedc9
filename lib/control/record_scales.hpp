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

// An estimate of the range that the input covered, from what it took to move the output as far as
// that moved. `frequency` is where a loop can cross over. 0 where it is not known.
double logged_input_range(const Model& model, arma::uword output, arma::uword input,
                          double frequency);

}  // namespace imrep
