// Normal equations, whose matrix is positive semidefinite but for rounding.
#pragma once

#include <armadillo>
#include <optional>

namespace imrep {

// The lower triangular l of l l' = h + diag(shift); empty unless that is positive definite.
std::optional<arma::mat> shifted_cholesky(arma::mat h, const arma::vec& shift);

// l^-1 rhs, or l'^-1 rhs.
arma::mat solve_lower(const arma::mat& l, arma::mat rhs, bool transposed = false);

// (l l')^-1 rhs.
arma::mat solve_with_cholesky(const arma::mat& l, arma::mat rhs);

// The factors of the unknowns that bring such a diagonal to 1; zero where it is zero.
arma::vec unit_scales(arma::vec diagonal);

// The lower factor of h in unknowns so scaled, plus the least ridge that outweighs its rounding.
arma::mat ridged_cholesky(arma::mat h, const arma::vec& scale);

// h^-1 rhs, with a ridge at the level of the rounding errors in `size`, the diagonal that h had
// before any elimination. Unknowns that say the same thing share their value; one of size 0 gets 0.
arma::mat solve_semidefinite(const arma::mat& h, const arma::vec& size, const arma::mat& rhs);

// Replaces the system [H g] by its Schur complement without the first `count` unknowns. Returns
// [X x]: those unknowns are x - X times the others.
arma::mat eliminate_leading(arma::mat& system, const arma::vec& size, arma::uword count);

}  // namespace imrep
