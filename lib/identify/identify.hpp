// Records in, model out.
#pragma once

#include "identify/settings.hpp"
#include "model/model.hpp"
#include "signal/record.hpp"

namespace imrep {

// Checks the data, runs the chosen method, and adds the fit and the warnings.
Model identify(const Dataset& data, const IdentifySettings& settings);

}  // namespace imrep
