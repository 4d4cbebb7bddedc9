// Normal equations, whose matrix is positive semidefinite but for rounding.
#pragma once

#include <armadillo>
#include <optional>

namespace imrep {

// The lower triangular l of l l' = h + shift I; empty unless that is positive definite.
std::optional<arma::mat> shifted_cholesky(arma::mat h, double shift);

// (l l')^-1 rhs.
arma::mat solve_with_cholesky(const arma::mat& l, arma::mat rhs);

// h^-1 rhs, with a ridge at the level of the rounding errors in `size`, the diagonal that h had
// before any elimination. Unknowns that say the same thing share their value; one of size 0 gets 0.
arma::mat solve_semidefinite(const arma::mat& h, const arma::vec& size, const arma::mat& rhs);

// Replaces the system [H g] by its Schur complement without the first `count` unknowns. Returns
// [X x]: those unknowns are x - X times the others.
arma::mat eliminate_leading(arma::mat& system, const arma::vec& size, arma::uword count);

}  // namespace imrep
