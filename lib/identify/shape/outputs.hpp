// Outputs share their poles and each input's dead time, as in a structure that vibrates, or each
// has its own, as in a process plant. The score chooses.
#pragma once

#include "identify/search/automatic.hpp"

namespace imrep {

Dataset one_output(const Dataset& data, arma::uword output);

// As search_for_plant. Outputs that the earlier finding had apart stay so.
Finding search_outputs(const Dataset& data, const IdentifySettings& settings, Depth depth,
                       const std::vector<InputCurve>& curves, const Finding* earlier);

}  // namespace imrep
