// From the dimensionless modal plant to a model in the units of the data.
#pragma once

#include "identify/fit/covariance.hpp"
#include "model/system/model.hpp"

namespace imrep {

// Fills the state space, the operating point, the dead times, the hold and the uncertainty.
Model physical_model(const ModalPlant& plant, const Covariance& covariance, const Units& units);

}  // namespace imrep
