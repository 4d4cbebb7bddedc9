// The second phase of the search: changes of one feature at a time around a good fit.
#pragma once

#include "identify/search/contest.hpp"

namespace imrep {

// With every dead time free again that the settings leave open.
Proposals reopened(Proposals proposals, const IdentifySettings& settings);

// A quick variation refines only what already scores well with the present poles.
enum class Effort { quick, full };

// Tries the other holds, the feedthrough and the stability, as far as the settings leave them open.
void vary_structure(Contest& contest, Entry entry, Effort effort);

// Improves on the leader until no single change helps, then refines it to convergence.
Entry settle(Contest& contest);

}  // namespace imrep
