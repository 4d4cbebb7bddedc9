// The default method's search on a frequency response, and the direct method on one.
#pragma once

#include "identify/checks/settings.hpp"
#include "identify/spectrum/measured_response.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// One state space for all pairs, with a dead time on each input. Expects data that
// identify_response has checked.
Model search_response(const Dataset& channels, const MeasuredResponse& measured,
                      const IdentifySettings& settings);

}  // namespace imrep
