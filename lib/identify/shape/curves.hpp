// The search for a static curve in front of each input, in turns with that for the plant.
#pragma once

#include "identify/search/automatic.hpp"

namespace imrep {

// As search_for_plant. The curves start as the earlier ones, and change only in a whole search.
Finding search_with_curves(const Dataset& data, const IdentifySettings& settings, Depth depth,
                           const Finding* earlier);

}  // namespace imrep
