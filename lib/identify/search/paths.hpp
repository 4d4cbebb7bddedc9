// Paths of the inputs' own: in a process plant, each has its lag and its dead time, or no effect.
#pragma once

#include "identify/search/proposals.hpp"

namespace imrep {

// For one output that shares no mode among its inputs: each input that has no path yet gets the lag
// and the dead time that explain most of the residual, where that promises to pay.
Proposals with_more_paths(const Incumbent& from);

}  // namespace imrep
