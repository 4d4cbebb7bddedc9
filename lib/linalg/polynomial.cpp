#include "linalg/polynomial.hpp"

#include "linalg/dense.hpp"

namespace imrep {

arma::cx_mat polynomial_value(const arma::cube& p, std::complex<double> s) {
  arma::cx_mat value(p.n_rows, p.n_cols, arma::fill::zeros);
  for (uword k = p.n_slices; k-- > 0;) {
    for (uword i = 0; i < value.n_elem; ++i) {
      value[i] = value[i] * s + p[k * value.n_elem + i];
    }
  }
  return value;
}

arma::cube polynomial_product(const arma::mat& left, const arma::cube& p) {
  arma::cube product(left.n_rows, p.n_cols, p.n_slices, arma::fill::zeros);
  for (uword k = 0; k < p.n_slices && !product.is_empty() && !p.is_empty(); ++k) {
    product.slice(k) = left * p.slice(k);
  }
  return product;
}

arma::cube with_scaled_variable(arma::cube p, double factor) {
  // Factor by factor, so that only a coefficient itself can overflow, not the power.
  for (uword k = 1; k < p.n_slices; ++k) {
    for (uword i = k * p.n_elem_slice; i < p.n_elem; ++i) {
      p[i] *= factor;
    }
  }
  return p;
}

arma::uvec column_degrees(const arma::cube& p) {
  arma::uvec degrees(p.n_cols, arma::fill::zeros);
  for (uword k = 1; k < p.n_slices; ++k) {
    for (uword i = 0; i < p.n_elem_slice; ++i) {
      if (p[k * p.n_elem_slice + i] != 0) {
        degrees(i / p.n_rows) = k;
      }
    }
  }
  return degrees;
}

arma::mat leading_coefficients(const arma::cube& p) {
  const arma::uvec degrees = column_degrees(p);
  arma::mat leading(p.n_rows, p.n_cols, arma::fill::zeros);
  for (uword j = 0; j < p.n_cols && !p.is_empty(); ++j) {
    leading.col(j) = p.slice(degrees(j)).col(j);
  }
  return leading;
}

}  // namespace imrep
