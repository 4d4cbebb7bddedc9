#include "model/image/realisation.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "base/error.hpp"
#include "linalg/dense.hpp"
#include "linalg/polynomial.hpp"
#include "model/image/image_check.hpp"
#include "model/image/image_normal_form.hpp"
#include "pencil/embedding.hpp"

namespace imrep {
namespace {

constexpr double exact_enough = 1e-12;

struct CheckedImage {
  KroneckerStructure structure;
  arma::cube image;
  double gap = 0;

  // Whether the degrees add up to the order.
  bool complete() const { return structure.finite_eigenvalues.is_empty(); }
  bool better_than(const CheckedImage& other) const {
    return complete() != other.complete() ? complete() : gap < other.gap;
  }
};

// Equation (18) of the paper, with [I 0; D C] in place of the rows of the Gramian.
arma::cube image_from_structure(const StateSpace& system, const KroneckerStructure& structure,
                                double lambda) {
  const arma::mat signals =
      arma::join_cols(arma::eye(system.inputs(), system.inputs() + system.order()),
                      arma::join_rows(system.d, system.c));
  return with_idle_inputs_apart(polynomial_product(signals, null_basis(structure, lambda)));
}

// Nothing where the cuts give no image within the range of double.
std::optional<CheckedImage> try_image(const StateSpace& system, const BalancedPencil& pencil,
                                      double tolerance, const ResponseCheck& check) {
  try {
    CheckedImage result{structure_of_balanced(pencil, {tolerance, false, {}}), {}};
    if (result.structure.right_indices.size() == system.inputs()) {
      result.image = image_from_structure(system, result.structure, 0);
      result.gap = check.gap(result.image);
      return result;
    }
  } catch (const Error& error) {
    if (error.status() != Status::numerical_failure) {
      throw;
    }
  }
  return std::nullopt;
}

void require_image_in_range(bool condition) {
  require(condition, Status::numerical_failure,
          "the coefficients of M(s) leave the range of double; lower the order, or use a unit of "
          "time nearer to the plant's own time constants");
}

// The rank cuts of a minimal system only choose the column degrees. A value v costs eps / v in
// accuracy if it is kept, and v if it is dropped, so cuts are tried until the response agrees.
CheckedImage best_image(const StateSpace& system, const ResponseCheck& check) {
  const std::array pencils{unbalanced(state_pencil(system)), balance(state_pencil(system))};
  std::optional<CheckedImage> best;
  for (const double tolerance : {1e-12, 1e-10, 1e-8, 1e-6, 1e-15, 1e-9, 1e-7, 1e-4, 1e-30}) {
    for (const BalancedPencil& pencil : pencils) {
      std::optional<CheckedImage> found = try_image(system, pencil, tolerance, check);
      if (found && (!best || found->better_than(*best))) {
        best = std::move(found);
      }
    }
    if (best && best->complete() && best->gap <= exact_enough) {
      break;
    }
  }
  require_image_in_range(best.has_value());
  return std::move(best).value_or(CheckedImage{});
}

void adopt_if_harmless(arma::cube tidier, const ResponseCheck& check, CheckedImage& best) {
  const double gap = check.gap(tidier);
  if (gap <= std::max(10 * best.gap, exact_enough) &&
      arma::all(column_degrees(tidier) == column_degrees(best.image))) {
    best.image = std::move(tidier);
    best.gap = gap;
  }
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
  CheckedImage best = best_image(scaled.system, check);
  if (lambda != 0) {
    best.image = image_from_structure(scaled.system, best.structure, lambda);
    best.gap = check.gap(best.image);
  }
  adopt_if_harmless(with_leading_echelon(best.image), check, best);
  // Near a chain of integrators the poles say nothing of the band, and so nothing of what is dust.
  if (arma::norm(system.a, "inf") < 1e6 * scaled.rate) {
    adopt_if_harmless(without_rounding_dust(best.image), check, best);
  }
  if (warnings != nullptr && best.gap > 5e-9) {
    warnings->push_back({std::string(inaccurate_image_code),
                         text("M(s) matches the state space only to ", to_text(best.gap, 1),
                              lambda != 0 ? ", as lambda is not 0."
                                          : ": polynomials of this degree cannot hold the plant "
                                            "more exactly. Prefer the state space.")});
  }
  const arma::mat units = arma::diagmat(arma::join_cols(scaled.inputs, scaled.outputs));
  arma::cube image = with_monic_diagonal(
      with_scaled_variable(polynomial_product(units, best.image), 1 / scaled.rate), scaled.inputs);
  require_image_in_range(image.is_finite() &&
                         arma::accu(image != 0) == arma::accu(best.image != 0));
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
