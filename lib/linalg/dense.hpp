// Dense factorisations that are safe on any input: each checks that its argument is finite (LAPACK
// prints, exits or hangs on NaN and Inf), accepts empty matrices, and throws numerical_failure.
#pragma once

#include <armadillo>
#include <string_view>

namespace imrep {

using arma::uword;

void require_finite(const arma::mat& a, std::string_view operation);

// a = u diag(s) v', with s descending.
struct Svd {
  arma::mat u;
  arma::vec s;
  arma::mat v;
};
Svd thin_svd(const arma::mat& a);
Svd full_svd(const arma::mat& a);
arma::vec singular_values(const arma::mat& a);

// a = q r with min(rows, columns) orthonormal columns in q.
struct Qr {
  arma::mat q;
  arma::mat r;
};
Qr thin_qr(const arma::mat& a);

// The r of thin_qr alone: r' r = a' a.
arma::mat triangular_factor(arma::mat a);

// Of a symmetric matrix, ascending.
struct SymmetricEigen {
  arma::vec values;
  arma::mat vectors;
};
SymmetricEigen symmetric_eigen(const arma::mat& a);

// Complex pairs are adjacent, the one with the positive imaginary part first.
struct Eigen {
  arma::cx_vec values;
  arma::cx_mat vectors;
  arma::cx_mat left_vectors;
};
Eigen eigen(const arma::mat& a);
arma::cx_vec eigenvalues(const arma::mat& a);

// a^-1 b for a square a; only an exactly singular a is refused.
arma::mat solve(const arma::mat& a, const arma::mat& b);
arma::cx_mat solve(const arma::cx_mat& a, const arma::cx_mat& b);

// The x of least norm that minimises |a x - b|; singular values under cut * s(0) count as zero.
arma::mat least_squares(const arma::mat& a, const arma::mat& b, double cut = 1e-13);

// Powers of two d such that diag(d)^-1 a diag(d) has rows and columns of like norm.
arma::vec balancing_scales(const arma::mat& a);

// exp(a), by balancing, scaling and squaring. Entries that overflow are infinite or NaN.
arma::mat exponential(const arma::mat& a);

}  // namespace imrep
