// Sums over the samples of products of the base signals.
#pragma once

#include <armadillo>
#include <vector>

#include "identify/modal/base_signals.hpp"

namespace imrep {

struct SignalMoments {
  // For each segment one Gram matrix that serves all outputs, or one per output.
  std::vector<std::vector<arma::mat>> grams;
  arma::vec counts;  // of the samples that count, per output

  const arma::mat& gram(arma::uword segment, arma::uword output) const {
    return grams[segment][grams[segment].size() > 1 ? output : 0];
  }
};

// Over the samples where the output is present and past the blind time. With `colouring`, which has
// a whitener per output (see Autoregression), the signals first pass through its inverse.
SignalMoments moments_of(const FitData& data, const ModalPlant& plant, const SignalLayout& layout,
                         const arma::mat& colouring = {});

// The same for the first, second, ... of `parts` equal parts of every segment.
std::vector<SignalMoments> moments_by_part(const FitData& data, const ModalPlant& plant,
                                           const SignalLayout& layout, arma::uword parts,
                                           const arma::mat& colouring = {});

// Measured less simulated outputs, segment after segment; NaN at samples that do not count.
arma::mat residuals_of(const FitData& data, const ModalPlant& plant);

}  // namespace imrep
