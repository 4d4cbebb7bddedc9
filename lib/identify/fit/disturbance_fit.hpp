// The disturbance that best explains a residual, with the plant held fixed.
#pragma once

#include <armadillo>

#include "identify/modal/fit_data.hpp"
#include "signal/noise/arma_model.hpp"

namespace imrep {

// Starting from `model`, adds and removes factors while -2 log likelihood plus `order_penalty` for
// each unit of complexity falls. The residual is a column of residuals_of.
ArmaModel select_disturbance(const FitData& data, const arma::vec& residual, ArmaModel model,
                             double order_penalty, arma::uword highest_order);

}  // namespace imrep
