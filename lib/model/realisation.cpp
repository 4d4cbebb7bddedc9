#include "model/realisation.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "linalg/dense.hpp"
#include "linalg/polynomial.hpp"
#include "model/image_normal_form.hpp"
#include "model/response_check.hpp"
#include "pencil/embedding.hpp"

namespace imrep {
namespace {

constexpr double exact_enough = 1e-12;

struct CheckedImage {
  arma::cube image;
  double gap = arma::datum::inf;
};

arma::cube image_from_basis(const StateSpace& system, const arma::cube& basis) {
  const arma::mat signals = arma::join_cols(arma::eye(system.inputs(), basis.n_rows),
                                            arma::join_rows(system.d, system.c));
  return with_idle_inputs_apart(polynomial_product(signals, basis));
}

// The rank cuts of a minimal system only choose the column degrees. A value v that is kept costs
// eps / v in accuracy, and v if it is dropped, so cuts are tried until the response agrees.
CheckedImage best_image(const StateSpace& system, const ResponseCheck& check, double lambda) {
  CheckedImage best;
  KroneckerStructure chosen;
  bool complete = false;  // whether the degrees add up to the order
  for (const double tolerance : {1e-12, 1e-10, 1e-8, 1e-6, 1e-15, 1e-9, 1e-7, 1e-4, 1e-30}) {
    for (const bool balanced : {false, true}) {
      const Pencil pencil = state_pencil(system);
      KroneckerStructure structure = structure_of_balanced(
          balanced ? balance(pencil) : unbalanced(pencil), {tolerance, false, {}});
      const bool whole = structure.finite_eigenvalues.is_empty();
      if (structure.right_indices.size() != system.inputs() || (complete && !whole)) {
        continue;
      }
      arma::cube image = image_from_basis(system, null_basis(structure));
      const double gap = check.gap(image);
      if (best.image.is_empty() || gap < best.gap || (whole && !complete)) {
        best = {std::move(image), gap};
        chosen = std::move(structure);
        complete = whole;
      }
    }
    if (complete && best.gap <= exact_enough) {
      break;
    }
  }
  if (lambda != 0) {
    best.image = image_from_basis(system, null_basis(chosen, lambda));
    best.gap = check.gap(best.image);
  }
  return best;
}

}  // namespace

Pencil state_pencil(const StateSpace& system) {
  const uword n = system.order();
  return {arma::join_rows(arma::zeros(n, system.inputs()), arma::eye(n, n)),
          arma::join_rows(system.b, system.a)};
}

arma::cube normalised_image(const arma::cube& image) {
  return with_monic_diagonal(image, arma::ones(image.n_cols));
}

arma::cube image_of(const StateSpace& system, double lambda, Warnings* warnings) {
  const ScaledSystem scaled = scale_system(system);
  const ResponseCheck check(scaled);
  CheckedImage best = best_image(scaled.system, check, lambda);
  for (const auto tidy : {with_leading_echelon, without_rounding_dust}) {
    arma::cube image = tidy(best.image);
    const double gap = check.gap(image);
    if (gap <= std::max(10 * best.gap, exact_enough) &&
        arma::all(column_degrees(image) == column_degrees(best.image))) {
      best = {std::move(image), gap};
    }
  }
  if (warnings != nullptr && best.gap > 1e-8) {
    warnings->push_back(
        {"inexact_image", text("M(s) matches the state space only to ", to_text(best.gap, 1),
                               lambda != 0 ? ", as lambda is not 0."
                                           : ": polynomials of this degree cannot hold the plant "
                                             "more exactly. Prefer the state space.")});
  }
  const arma::mat units = arma::diagmat(arma::join_cols(scaled.inputs, scaled.outputs));
  const arma::cube image = with_monic_diagonal(
      with_scaled_variable(polynomial_product(units, best.image), 1 / scaled.rate), scaled.inputs);
  require(image.is_finite() && arma::accu(image != 0) == arma::accu(best.image != 0),
          Status::numerical_failure,
          "the coefficients of M(s) leave the range of double; use a unit of time nearer to the "
          "plant's own time constants");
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
