// The Gram matrices of one segment's base signals.
#pragma once

#include <armadillo>
#include <vector>

#include "identify/modal/parameters.hpp"

namespace imrep {

// The members mean what they do in SignalMoments.
struct WhitenedGram {
  arma::mat gram;
  double count = 0;
  double log_determinant = 0;
  arma::vec log_determinant_slopes;
};

// One for each output, or one for all if they are white and count the same samples.
std::vector<WhitenedGram> segment_moments(const FitData& data, arma::uword segment,
                                          const ModalPlant& plant, const SignalLayout& layout,
                                          const ParameterSet& parameters);

}  // namespace imrep
