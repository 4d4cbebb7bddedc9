// Resonances that a fit has missed.
#pragma once

#include "identify/fit/linear_fit.hpp"

namespace imrep {

// For a few dampings, the complex pair whose response to the inputs explains most of the residual.
// It is judged in the frequency domain, as if the present poles could not move.
Modes residual_peaks(const FitData& data, const Fit& fit);

// Likewise the best `count` pairs of any damping that lie well apart.
Modes separate_peaks(const FitData& data, const Fit& fit, arma::uword count);

}  // namespace imrep
