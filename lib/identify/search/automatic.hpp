// The default method: a search over structures, each started from jets and refined on the
// likelihood of a plant and its disturbance.
#pragma once

#include "identify/checks/settings.hpp"
#include "model/system/model.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// Expects data that identify() has checked; identify() adds the fit and the diagnostics.
// Where a search is costly, it starts from an `earlier` model of nearly the same data, if given.
Model identify_automatic(const Dataset& data, const IdentifySettings& settings,
                         const Model* earlier = nullptr);

}  // namespace imrep
