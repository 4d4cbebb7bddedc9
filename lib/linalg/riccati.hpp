#pragma once

#include <armadillo>
#include <optional>

namespace imrep {

// The stabilising x of x = a' x a - a' x b (I + b' x b)^-1 b' x a + q, for a positive semidefinite
// q. There is none unless b reaches, and q sees, every mode on or outside the unit circle.
std::optional<arma::mat> solve_discrete_riccati(const arma::mat& a, const arma::mat& b,
                                                const arma::mat& q);

}  // namespace imrep
