#include "model/image/state_image.hpp"

#include <cmath>
#include <complex>

#include "base/error.hpp"
#include "linalg/dense.hpp"
#include "linalg/polynomial.hpp"
#include "linalg/schur.hpp"
#include "model/system/state_scaling.hpp"
#include "model/system/system_scaling.hpp"

namespace imrep {
namespace {

// r(s) / (s - root). The coefficients give one equation too many. Working inwards from both ends
// leaves out that of the term which dominates at the root, where the rounding does least harm
// (the composite deflation of Peters and Wilkinson).
arma::cx_vec divided_by_root(const arma::cx_vec& r, std::complex<double> root, double negligible) {
  uword dominant = 0;
  if (std::abs(root) > negligible) {
    const arma::vec powers = arma::regspace(0, r.n_elem - 1);
    dominant = arma::index_max(arma::log(arma::abs(r)) + powers * std::log(std::abs(root)));
  }
  arma::cx_vec quotient(r.n_elem, arma::fill::zeros);
  for (uword k = r.n_elem - 1; k > dominant; --k) {
    quotient[k - 1] = r[k] + root * quotient[k];
  }
  for (uword k = 0; k < dominant; ++k) {
    quotient[k] = ((k > 0 ? quotient[k - 1] : 0.0) - r[k]) / root;
  }
  return quotient;
}

}  // namespace

arma::mat polynomial_column(const arma::cube& polynomial, uword j) {
  arma::mat column(polynomial.n_rows, polynomial.n_slices);
  for (uword k = 0; k < column.n_cols; ++k) {
    for (uword i = 0; i < column.n_rows; ++i) {
      column(i, k) = polynomial(i, j, k);
    }
  }
  return column;
}

// In Schur coordinates each row of X is a polynomial divided by s less one pole.
arma::cube state_image_of(const StateSpace& system, const arma::cube& image) {
  const uword n = system.order();
  const uword m = system.inputs();
  const ScaledSystem scaled = scale_system(system);
  const ComplexSchur schur = complex_schur(scaled.system.a * scaled.rate);
  const arma::cx_mat b = schur.z.t() * arma::mat(system.b.each_col() / scaled.states);
  const arma::uvec degrees = column_degrees(image);
  arma::cube state_image(n, m, image.n_slices, arma::fill::zeros);
  for (uword j = 0; j < m; ++j) {
    const arma::mat column = polynomial_column(image, j).head_cols(degrees[j] + 1);
    arma::cx_mat rows = (b * column.head_rows(m)).st();
    for (uword i = n; i-- > 0;) {
      rows.col(i) = divided_by_root(rows.col(i), schur.t(i, i), 1e-6 * scaled.rate);
      for (uword above = 0; above < i; ++above) {
        rows.col(above) += schur.t(above, i) * rows.col(i);
      }
    }
    const arma::mat states = arma::real(schur.z * rows.st());
    for (uword k = 0; k < states.n_cols; ++k) {
      state_image.slice(k).col(j) = states.col(k) % scaled.states;
    }
  }
  return state_image;
}

// For a column-reduced image, (x; u) is a square matrix times each l_j and its derivatives up to
// the degree of column j. F is the rows of its inverse that belong to the l_j themselves.
arma::mat flat_output_of(const arma::cube& image, const arma::cube& state_image) {
  const uword m = image.n_cols;
  const uword size = state_image.n_rows + m;
  const arma::uvec degrees = column_degrees(image);
  require(arma::accu(degrees) + m == size, Status::no_solution,
          "the image is not column-reduced, so l is no combination of the states and inputs");
  arma::mat signals(size, 0);
  arma::mat selected(size, m, arma::fill::zeros);
  for (uword j = 0; j < m; ++j) {
    selected(signals.n_cols, j) = 1;
    const arma::mat column = arma::join_cols(polynomial_column(state_image, j),
                                             polynomial_column(image, j).head_rows(m));
    signals = arma::join_rows(signals, column.head_cols(degrees[j] + 1));
  }
  const arma::rowvec sizes = column_divisors(signals);
  signals.each_row() /= sizes;
  selected.each_col() /= sizes.t();
  return imrep::solve(arma::mat(signals.t()), selected).t();
}

}  // namespace imrep
