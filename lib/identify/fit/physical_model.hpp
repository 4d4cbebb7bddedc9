// From the fit's dimensionless modal plant back to the user's units.
#pragma once

#include "identify/fit/linear_fit.hpp"
#include "model/system/model.hpp"

namespace imrep {

// The system, operating point, input dead times, hold, uncertainty and disturbance.
Model physical_model(const FitData& data, const Fit& fit, const Units& units);

}  // namespace imrep
