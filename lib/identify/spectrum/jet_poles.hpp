// Poles from the Gramian of a response's jets, which are known exactly.
#pragma once

#include "identify/spectrum/weighted_response.hpp"

namespace imrep {

// A point is the trajectory (u, y) = (1, G(jw)) exp(jwt), whose jets are powers of jw times it. A
// window 1 / a(s) weights the bands of frequency, and the kernel of the windowed jets' Gramian is
// the plant d(s) y = n(s) u. That d(s) is the next window, as in Sanathanan and Koerner's
// iteration. The jets are taken in partial fractions, as in vector fitting, so that many decades
// cost no digits. The poles may be unstable. Throws numerical_failure.
Modes jet_poles(const WeightedResponse& response, arma::uword order, const arma::vec& delays,
                bool feedthrough);

}  // namespace imrep
