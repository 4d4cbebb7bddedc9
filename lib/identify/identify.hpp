// Records in, model out.
#pragma once

#include "identify/checks/settings.hpp"
#include "model/system/model.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// Checks the data, runs the chosen method, and adds the fit and the warnings.
Model identify(const Dataset& data, const IdentifySettings& settings);

}  // namespace imrep
