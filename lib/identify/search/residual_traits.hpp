// What a fit's residual says about the noise.
#pragma once

#include <armadillo>

#include "identify/fit/linear_fit.hpp"

namespace imrep {

struct ResidualTraits {
  arma::vec correlation_times;  // per output: how many samples are worth one independent sample

  // The chi-square, beyond chance, with which the residual foretells the next input. Only feedback
  // lets it do so.
  double feedback = 0;
};

// The part of each input that its own past does not predict, over the start of the longest segment.
arma::mat input_surprises(const FitData& data);

ResidualTraits residual_traits(const FitData& data, const Fit& fit, const arma::mat& surprises);

}  // namespace imrep
