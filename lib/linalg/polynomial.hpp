// Polynomial matrices: slice k of a cube is the coefficient of s^k.
#pragma once

#include <armadillo>
#include <complex>

namespace imrep {

arma::cx_mat polynomial_value(const arma::cube& p, std::complex<double> s);

// left p(s)
arma::cube polynomial_product(const arma::mat& left, const arma::cube& p);

// p(factor s)
arma::cube with_scaled_variable(arma::cube p, double factor);

// The highest power with a coefficient that is not exactly zero; 0 for a zero column.
arma::uvec column_degrees(const arma::cube& p);

// Each column's coefficient of its own degree. p is column-reduced when these are independent.
arma::mat leading_coefficients(const arma::cube& p);

}  // namespace imrep
