// The paper's route: jets, Gramian, its noise-weighted image, pencil, staircase, M(s).
#pragma once

#include "identify/checks/settings.hpp"
#include "model/system/model.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// Expects data that identify() has checked; identify() adds the fit and the diagnostics.
Model identify_direct(const Dataset& data, const IdentifySettings& settings);

}  // namespace imrep
