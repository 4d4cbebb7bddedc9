// The search for a static curve in front of each input, in turns with that for the plant.
#pragma once

#include "identify/search/automatic.hpp"

namespace imrep {

// As search_for_plant. Only a first and whole search looks for curves; a later one refines them.
Finding search_with_curves(const Dataset& data, const IdentifySettings& settings, Depth depth,
                           const Finding* earlier);

}  // namespace imrep
