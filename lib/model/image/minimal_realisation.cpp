#include <algorithm>
#include <cmath>
#include <vector>

#include "linalg/dense.hpp"
#include "model/image/image_check.hpp"
#include "model/image/realisation.hpp"
#include "pencil/kronecker.hpp"
#include "pencil/staircase.hpp"

namespace imrep {
namespace {

StateSpace dual_of(const StateSpace& system) {
  return {system.a.t(), system.c.t(), system.b.t(), system.d.t()};
}

// Removes the states that no chain of entries links to an input. That is exact, keeps the
// coordinates of the others, and leaves a system that can be balanced.
arma::cx_vec remove_unlinked_states(StateSpace& system) {
  arma::uvec linked = arma::any(system.b != 0, 1);
  std::vector<uword> pending = arma::conv_to<std::vector<uword>>::from(arma::find(linked));
  while (!pending.empty()) {
    const uword source = pending.back();
    pending.pop_back();
    for (uword i = 0; i < system.order(); ++i) {
      if (linked(i) == 0 && system.a(i, source) != 0) {
        linked(i) = 1;
        pending.push_back(i);
      }
    }
  }
  const arma::uvec kept = arma::find(linked);
  const arma::uvec removed = arma::find(linked == 0);
  arma::cx_vec poles = eigenvalues(system.a(removed, removed));
  system = {system.a(kept, kept), system.b.rows(kept), system.c.cols(kept), system.d};
  return poles;
}

// Balancing shares a state's weakness between its two sides, and so lifts a 1e-17 in B to 1e-8.
// Entries at rounding level that stay small under balancing are therefore cleared beforehand.
StateSpace without_rounding_noise(StateSpace system) {
  if (system.order() == 0) {
    return system;
  }
  constexpr double noise = 1e-15;
  const StateSpace scaled = scale_system(system).system;
  const auto clear = [](arma::mat& given, const arma::mat& balanced, const arma::mat& beside) {
    given(arma::find(arma::abs(given) <= noise * beside && arma::abs(balanced) < 1e-7)).zeros();
  };
  const uword n = system.order();
  const arma::vec diagonal = system.a.diag();
  clear(system.a, scaled.a, arma::mat(n, n, arma::fill::value(arma::abs(system.a).max())));
  system.a.diag() = diagonal;
  clear(system.b, scaled.b, arma::repmat(arma::max(arma::abs(system.b), 0), n, 1));
  clear(system.c, scaled.c, arma::repmat(arma::max(arma::abs(system.c), 1), 1, n));
  return system;
}

// The rows of the stairs of [sI - A, -B] span the controllable subspace.
StateSpace controllable_part(const StateSpace& system, const KroneckerStructure& structure) {
  const Staircase stairs = staircase(structure.balanced.pencil, structure.right_indices, {});
  const arma::mat basis = stairs.q.head_cols(stairs.size().n_rows);
  return {basis.t() * system.a * basis, basis.t() * system.b, system.c * basis, system.d};
}

arma::cx_vec remove_uncontrollable(StateSpace& system, double tolerance, Warnings& warnings) {
  const ScaledSystem scaled = scale_system(system);
  PencilSettings settings;
  if (tolerance > 0) {
    settings.tolerance = tolerance;
  }
  const KroneckerStructure structure =
      structure_of_balanced(unbalanced(state_pencil(scaled.system)), settings);
  if (structure.finite_eigenvalues.is_empty()) {
    if (!structure.warnings.empty() && warnings.empty()) {
      warnings.push_back({"close_call",
                          "a state is barely controllable or observable, and was kept. Raise the "
                          "tolerance to remove it."});
    }
    return {};
  }
  const StateSpace part = controllable_part(scaled.system, structure);
  const double gap = ResponseCheck(scaled).gap(part);
  // A slow mode can matter much more than its coupling suggests.
  const bool harmful = tolerance == 0 && gap > 1e-6;
  if (harmful) {
    warnings.push_back(
        {"close_call",
         text("the system is close to one of order ", part.order(), " instead of ", system.order(),
              ", but removing those states would change its response by ", to_text(gap, 1),
              ", so they were kept. Set the tolerance to remove them.")});
    return {};
  }
  if (gap > 1e-9) {
    warnings.push_back(
        {"close_call", text("removing states changed the response by ", to_text(gap, 1),
                            " of its size. Set a smaller tolerance to keep them.")});
  }
  system = in_original_units(part, scaled);
  return structure.finite_eigenvalues * scaled.rate;
}

void report_removal(const char* kind, const arma::cx_vec& poles, Warnings& warnings) {
  if (poles.is_empty()) {
    return;
  }
  constexpr uword most_listed = 12;
  std::string list;
  for (uword i = 0; i < std::min(poles.n_elem, most_listed); ++i) {
    const std::complex<double> pole = poles(i);
    list += text(i > 0 ? ", " : "", to_text(pole.real() + 0.0, 4));
    if (pole.imag() != 0) {
      list += text(pole.imag() > 0 ? "+" : "", to_text(pole.imag(), 4), "i");
    }
  }
  const bool unstable = arma::real(poles).max() > 1e-8 * arma::abs(poles).max();
  warnings.push_back(
      {kind, text("removed ", poles.n_elem, " ", kind,
                  poles.n_elem == 1 ? " state, with the pole " : " states, with the poles ", list,
                  poles.n_elem > most_listed ? ", ..." : "",
                  unstable ? ". The plant has an unstable mode that the model hides." : ".")});
}

}  // namespace

Reduction minimal_realisation(const StateSpace& system, double tolerance) {
  Reduction result;
  StateSpace part = without_rounding_noise(system);
  const arma::cx_vec unreached = remove_unlinked_states(part);
  part = dual_of(part);
  const arma::cx_vec unseen = remove_unlinked_states(part);
  part = dual_of(part);
  result.uncontrollable_poles =
      arma::join_cols(unreached, remove_uncontrollable(part, tolerance, result.warnings));
  part = dual_of(part);
  result.unobservable_poles =
      arma::join_cols(unseen, remove_uncontrollable(part, tolerance, result.warnings));
  result.system = part.order() == system.order() ? system : dual_of(part);
  report_removal("uncontrollable", result.uncontrollable_poles, result.warnings);
  report_removal("unobservable", result.unobservable_poles, result.warnings);
  return result;
}

}  // namespace imrep
