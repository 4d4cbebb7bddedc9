// From the fit's dimensionless modal plant back to the user's units.
#pragma once

#include "identify/fit/covariance.hpp"
#include "model/system/model.hpp"

namespace imrep {

// The system, operating point, input dead times, hold and disturbance; and if asked, the
// uncertainty.
Model physical_model(const FitData& data, const Fit& fit, const Units& units,
                     const Covariance* covariance = nullptr);

// The system and its dead times alone.
DelayedPlant physical_plant(const ModalPlant& plant, const Units& units);

}  // namespace imrep
