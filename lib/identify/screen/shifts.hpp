// Jumps that stay, as when a sensor is zeroed.
#pragma once

#include <armadillo>
#include <vector>

#include "identify/screen/trace.hpp"
#include "signal/record/clock.hpp"

namespace imrep {

// Those of the jumps that are larger than `least`, belong to no excursion, stand out and stay.
std::vector<arma::uword> shifts_among(const Trace& trace, const Clock& clock,
                                      std::vector<arma::uword> jumps, double least);

// The step in the mean of a residual at reading i. Long windows average noise away, short ones
// keep drift out: the length is that whose result scatters least elsewhere in the residual.
double shift_at(const Trace& residual, arma::uword i);

}  // namespace imrep
