// Outputs share their poles and each input's dead time, as in a structure that vibrates, or each
// has its own, as in a process plant. And they may share a disturbance. The score chooses.
#pragma once

#include "identify/search/automatic.hpp"

namespace imrep {

Dataset data_of_part(const Dataset& data, const Finding& finding, arma::uword part);

// As search_for_plant. It keeps to the choice of an earlier finding.
Finding search_outputs(const Dataset& data, const IdentifySettings& settings, Depth depth,
                       const std::vector<InputCurve>& curves, const Finding* earlier);

}  // namespace imrep
