// A load that several outputs feel. The likelihood takes the outputs' disturbances as independent,
// so it is given the combinations of outputs whose disturbances are.
#pragma once

#include <armadillo>

#include "model/system/model.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// The W for which the columns of (residual W) are uncorrelated, and so are their increments. Empty
// where the residuals share no more than their innovations do.
arma::mat separating_combinations(const Model& model, const Dataset& data);

// The outputs y W, each under the name of the one that it replaces.
Dataset with_outputs_combined(Dataset data, const arma::mat& combinations);

// From a model of those to one of the outputs. The image is left to the caller.
Model with_outputs_restored(Model model, const arma::mat& combinations);

}  // namespace imrep
