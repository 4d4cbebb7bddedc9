// Resonances that a fit to a frequency response has missed.
#pragma once

#include "identify/fit/linear_fit.hpp"
#include "identify/spectrum/weighted_response.hpp"

namespace imrep {

// The `count` pairs of poles, well apart, that would lower the cost most if the others stayed.
Modes missed_modes(const WeightedResponse& response, const Fit& fit, arma::uword count);

}  // namespace imrep
