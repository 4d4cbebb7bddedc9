// Products with a vector for real-time code. BLAS may allocate, take a lock or wake its threads.
#pragma once

#include <armadillo>

namespace imrep {

// y += a x
void add_product(const arma::mat& a, const double* x, double* y);

// y += a(:, columns) x, for the first `count` of those columns
void add_product(const arma::mat& a, const arma::uword* columns, arma::uword count, const double* x,
                 double* y);

// y = a x
inline void set_product(const arma::mat& a, const double* x, double* y) {
  std::fill_n(y, a.n_rows, 0.0);
  add_product(a, x, y);
}

inline double inner_product(const double* x, const double* y, arma::uword size) {
  double even = 0;
  double odd = size % 2 == 0 ? 0 : x[size - 1] * y[size - 1];
  for (arma::uword i = 0; i + 1 < size; i += 2) {
    even += x[i] * y[i];
    odd += x[i + 1] * y[i + 1];
  }
  return even + odd;
}

// y += factor x
inline void add_multiple(double factor, const double* x, double* y, arma::uword size) {
  for (arma::uword i = 0; i < size; ++i) {
    y[i] += factor * x[i];
  }
}

}  // namespace imrep
