// Normal equations, whose matrix is positive semidefinite but for rounding.
#pragma once

#include <armadillo>

namespace imrep {

// The factors of the unknowns that bring such a diagonal to 1; zero where it is zero.
arma::vec unit_scales(arma::vec diagonal);

// h^-1 rhs, with a ridge at the level of the rounding errors in `size`, the diagonal that h had
// before any elimination. Unknowns that say the same thing share their value; one of size 0 gets 0.
arma::mat solve_semidefinite(const arma::mat& h, const arma::vec& size, const arma::mat& rhs);

// Replaces the system [H g] by its Schur complement without the first `count` unknowns. Returns
// [X x]: those unknowns are x - X times the others.
arma::mat eliminate_leading(arma::mat& system, const arma::vec& size, arma::uword count);

}  // namespace imrep
