// The disturbance that best explains a residual, with the plant held fixed.
#pragma once

#include <armadillo>

#include "identify/modal/fit_data.hpp"
#include "signal/noise/arma_model.hpp"

namespace imrep {

struct DisturbanceFit {
  ArmaModel model;
  double variance = 0;  // of the innovations
  double cost = 0;      // -2 log likelihood per sample, up to a constant
};

// Starting from `model`, adds and removes factors while -2 log likelihood plus `order_penalty` for
// each unit of complexity falls. The residual is that column of residuals_of.
DisturbanceFit select_disturbance(const FitData& data, arma::uword output,
                                  const arma::vec& residual, ArmaModel model, double order_penalty,
                                  arma::uword highest_order);

// The same measures of a given model.
DisturbanceFit judged_disturbance(const FitData& data, arma::uword output,
                                  const arma::vec& residual, ArmaModel model);

}  // namespace imrep
