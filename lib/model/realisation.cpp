#include "model/realisation.hpp"

#include <cmath>

#include "base/error.hpp"
#include "linalg/dense.hpp"
#include "linalg/polynomial.hpp"
#include "model/system_scaling.hpp"
#include "pencil/embedding.hpp"

namespace imrep {
namespace {

void normalise_image_columns(arma::cube& image, const arma::vec& input_scales) {
  const arma::mat leading = leading_coefficients(image).eval().head_rows(image.n_cols);
  for (uword j = 0; j < image.n_cols; ++j) {
    const uword largest = arma::index_max(arma::abs(leading.col(j) / input_scales));
    image.col(j) /= leading(largest, j);
  }
}

}  // namespace

Pencil state_pencil(const StateSpace& system) {
  const uword n = system.order();
  return {arma::join_rows(arma::zeros(n, system.inputs()), arma::eye(n, n)),
          arma::join_rows(system.b, system.a)};
}

arma::cube image_of(const StateSpace& system, double lambda) {
  const uword m = system.inputs();
  const ScaledSystem scaled = scale_system(system);
  PencilSettings settings;
  settings.balance = false;
  settings.tolerance = 1e-12;
  const arma::cube basis =
      null_basis(kronecker_structure(state_pencil(scaled.system), settings), lambda);
  arma::mat signals = arma::join_cols(arma::eye(m, basis.n_rows),
                                      arma::join_rows(scaled.system.d, scaled.system.c));
  signals.each_col() %= arma::join_cols(scaled.inputs, scaled.outputs);
  arma::cube image = with_scaled_variable(polynomial_product(signals, basis), 1 / scaled.rate);
  normalise_image_columns(image, scaled.inputs);
  require(image.is_finite(), Status::numerical_failure,
          "the coefficients of M(s) overflow; use a unit of time nearer to the plant's own");
  return image;
}

// The states are l_j and its derivatives below the degree of column j: the controller form.
StateSpace state_space_of(const arma::cube& image) {
  const uword m = image.n_cols;
  const uword p = image.n_rows - m;
  const arma::uvec degrees = column_degrees(image);
  const uword n = arma::accu(degrees);
  const arma::mat leading = leading_coefficients(image);
  arma::mat lower(m + p, n);
  for (uword j = 0, state = 0; j < m; ++j) {
    for (uword k = 0; k < degrees(j); ++k) {
      lower.col(state++) = image.slice(k).col(j);
    }
  }
  const arma::mat unit_leading = arma::normalise(arma::normalise(leading.head_rows(m), 2, 1));
  require(singular_values(unit_leading).min() > m * arma::datum::eps, Status::no_solution,
          "the image has no state space with these inputs: the leading coefficients of U(s) are "
          "dependent, so the system is improper or the image is not column-reduced");
  // The highest derivatives, from (x, u).
  const arma::mat highest =
      imrep::solve(arma::mat(leading.head_rows(m)),
                   arma::mat(arma::join_rows(-lower.head_rows(m), arma::eye(m, m))));
  arma::mat rates(n, n + m, arma::fill::zeros);
  for (uword j = 0, state = 0; j < m; ++j) {
    for (uword k = 1; k <= degrees(j); ++k, ++state) {
      if (k < degrees(j)) {
        rates(state, state + 1) = 1;
      } else {
        rates.row(state) = highest.row(j);
      }
    }
  }
  const arma::mat outputs =
      leading.tail_rows(p) * highest + arma::join_rows(lower.tail_rows(p), arma::zeros(p, m));
  const ScaledSystem scaled = scale_system(
      {rates.head_cols(n), rates.tail_cols(m), outputs.head_cols(n), outputs.tail_cols(m)});
  return in_original_units(scaled.system, scaled);
}

}  // namespace imrep
