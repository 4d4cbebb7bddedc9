// What a model knows well enough for a controller to lean on.
#pragma once

#include <armadillo>

#include "model/system/model.hpp"

namespace imrep {

// An effect is known when it is this many standard errors from none. Since the best of several
// outputs and frequencies counts, two would often pass by chance.
inline constexpr double errors_of_a_known_effect = 3;

// For each of these inputs, the least relative error of its response over the outputs and over the
// frequencies up to that of a loop.
arma::vec relative_input_errors(const Model& model, const arma::uvec& inputs, double frequency,
                                double step);

// How many singular values of the steady gain from these inputs, times `units`, are known not to be
// zero. The units make the gain 1 at the loop's frequency.
arma::uword known_steady_rank(const Model& model, const arma::uvec& inputs, const arma::mat& units,
                              double frequency);

inline constexpr double negligible_growth = 1e-3;  // of the loop's frequency

// The largest real part of a pole; 0 unless it is known to be positive, and is not negligible.
double known_growth(const Model& model, double frequency);

}  // namespace imrep
