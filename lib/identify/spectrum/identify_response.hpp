// A measured frequency response in, model out.
#pragma once

#include "identify/checks/settings.hpp"
#include "identify/spectrum/measured_response.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// `channels` gives the names. The model has a band, a fit and a verdict, but no sample time,
// operating point or disturbance.
Model identify_response(const Dataset& channels, const MeasuredResponse& measured,
                        const IdentifySettings& settings);

}  // namespace imrep
