// Sums over the samples of products of the base signals, whitened by the disturbance's inverse.
#pragma once

#include <armadillo>
#include <vector>

#include "identify/modal/parameters.hpp"

namespace imrep {

struct SignalMoments {
  // For each segment one Gram matrix that serves all outputs, or one per output. The latter has
  // that output's residual alone, and after it the derivatives by the disturbance's parameters.
  std::vector<std::vector<arma::mat>> grams;
  arma::vec counts;           // of the samples that count, per output
  arma::vec log_determinant;  // of each disturbance's covariance, for innovations of variance 1
  std::vector<arma::vec> log_determinant_slopes;

  const arma::mat& gram(arma::uword segment, arma::uword output) const {
    return grams[segment][grams[segment].size() > 1 ? output : 0];
  }

  // Counted from the first residual.
  arma::uword residual(arma::uword segment, arma::uword output) const {
    return grams[segment].size() > 1 ? 0 : output;
  }
};

// The level and the gains absorb the slowest part of a disturbance, and so the likelihood takes it
// for weaker than it is. This term of the log determinant makes up for that, as in restricted
// maximum likelihood. Its derivatives by the disturbance's parameters are added to `slopes`.
double restriction_of(const FitData& data, const ArmaModel& disturbance, arma::vec& slopes);

// The moments of signals that none of the parameters has a term in are left at zero.
SignalMoments moments_of(const FitData& data, const ModalPlant& plant, const SignalLayout& layout,
                         const ParameterSet& parameters);

// Measured less simulated outputs, segment after segment; NaN at samples that do not count.
arma::mat residuals_of(const FitData& data, const ModalPlant& plant);

// The simulated output that left those residuals.
arma::vec simulated_from(const FitData& data, const arma::mat& residuals, arma::uword output);

// One column of such signals, or its start, through a disturbance's inverse; zero where it is NaN.
arma::vec whitened(const FitData& data, const ArmaModel& disturbance, const arma::vec& signal);

// The errors of the predictions one step ahead, scaled to equal variance within each output.
arma::mat innovations_of(const FitData& data, const ModalPlant& plant);

}  // namespace imrep
