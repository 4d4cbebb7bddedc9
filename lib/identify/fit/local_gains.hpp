// A dead zone, a saturation or a valve's curve makes a plant's gain depend on where its input is.
#pragma once

#include <armadillo>

#include "identify/fit/linear_fit.hpp"

namespace imrep {

// The input's gain in the lowest, the middle and the highest third of its range, over that of the
// fit. All are 1 unless they plainly differ.
arma::vec3 local_gains(const FitData& data, const Fit& fit, arma::uword input);

}  // namespace imrep
