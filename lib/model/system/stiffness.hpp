#pragma once

#include <armadillo>

namespace imrep {

// Poles below this share of the fastest may be integrators that rounding has moved.
inline constexpr double slowest_sure_pole = 1e-6;

// Whether A has such poles, and yet no change of its entries by that share of themselves would make
// it singular. The slow poles are then the plant's own.
bool is_stiff(const arma::mat& a);

}  // namespace imrep
