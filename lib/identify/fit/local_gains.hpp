// A dead zone, a saturation or a valve's curve makes a plant's gain depend on where its input is.
#pragma once

#include <armadillo>

#include "identify/fit/linear_fit.hpp"

namespace imrep {

// Each input's gain in the lowest, the middle and the highest third of its range, over that of the
// fit; a column per input. All are 1 unless they plainly differ. Of long records, the starts count.
arma::mat local_gains(const FitData& data, const Fit& fit);

}  // namespace imrep
