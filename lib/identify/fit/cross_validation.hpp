// How much worse a fit would do on parts of the record that it had not seen.
#pragma once

#include "identify/fit/linear_fit.hpp"

namespace imrep {

// log(held-out squared error / fitted squared error), at least 0. Each part of the record is left
// out in turn, and the parameters follow by one Gauss-Newton step.
double optimism_of(const FitData& data, const Fit& fit);

}  // namespace imrep
