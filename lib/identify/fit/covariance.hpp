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

// The inverse of the Fisher information, with the disturbance and the starts as unknowns too.
Covariance covariance_of(const FitData& data, const Fit& fit);

}  // namespace imrep
