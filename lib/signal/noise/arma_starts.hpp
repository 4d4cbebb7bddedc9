// Starting values for one more factor of a noise model, from the spectrum that it leaves.
#pragma once

#include <armadillo>
#include <vector>

#include "signal/noise/arma_model.hpp"

namespace imrep {

struct ArmaStart {
  ArmaModel factor;
  double gain = 0;  // the fall in -2 log likelihood that Whittle's approximation expects of it
};

// The best tilt (of first order) and the best peak or notch (of second order) for a signal that
// should be white.
std::vector<ArmaStart> arma_starts(const arma::vec& innovations);

}  // namespace imrep
