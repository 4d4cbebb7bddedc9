// The scatter of the fitted parameters.
#pragma once

#include <armadillo>
#include <vector>

#include "identify/fit/linear_fit.hpp"
#include "identify/modal/parameters.hpp"

namespace imrep {

struct Covariance {
  std::vector<Parameter> parameters;  // those of the transfer function
  arma::mat factor;                   // covariance = factor * factor'
};

// H^-1 S H^-1, where S is the covariance of the gradient under an autoregressive model of each
// output's residual. For white residuals S = H, and this is the Cramer-Rao bound.
Covariance covariance_of(const FitData& data, const Fit& fit);

}  // namespace imrep
