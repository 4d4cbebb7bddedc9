#include "model/system/system_scaling.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "linalg/dense.hpp"

namespace imrep {
namespace {

double nearest_power_of_two(double size) {
  return size > 0 ? std::exp2(std::round(std::log2(size))) : 1;
}

// Brings the norms to within `slack` of 1.
void normalise_channels(ScaledSystem& scaled, double slack) {
  const auto excess = [&](double norm) {
    return nearest_power_of_two(norm / std::clamp(norm, 1 / slack, slack));
  };
  StateSpace& system = scaled.system;
  for (uword j = 0; j < system.inputs(); ++j) {
    const double factor = excess(arma::norm(system.b.col(j)));
    system.b.col(j) /= factor;
    scaled.inputs(j) /= factor;
  }
  for (uword i = 0; i < system.outputs(); ++i) {
    const double factor = excess(arma::norm(system.c.row(i)));
    system.c.row(i) /= factor;
    scaled.outputs(i) *= factor;
  }
}

// One sweep of Osborne's iteration; says whether it changed anything.
bool balance_states(ScaledSystem& scaled) {
  StateSpace& system = scaled.system;
  bool changed = false;
  for (uword i = 0; i < system.order(); ++i) {
    const double diagonal = std::exchange(system.a(i, i), 0);
    const double row = std::hypot(arma::norm(system.a.row(i)), arma::norm(system.b.row(i)));
    const double column = std::hypot(arma::norm(system.a.col(i)), arma::norm(system.c.col(i)));
    if (row > 0 && column > 0 && (row > 2.1 * column || column > 2.1 * row)) {
      const double factor = nearest_power_of_two(std::sqrt(row) / std::sqrt(column));
      system.a.row(i) /= factor;
      system.b.row(i) /= factor;
      system.a.col(i) *= factor;
      system.c.col(i) *= factor;
      scaled.states(i) *= factor;
      changed = true;
    }
    system.a(i, i) = diagonal;
  }
  return changed;
}

}  // namespace

ScaledSystem scale_system(const StateSpace& system) {
  ScaledSystem scaled{system, 1, arma::ones(system.order()), arma::ones(system.inputs()),
                      arma::ones(system.outputs())};
  if (system.order() == 0) {
    return scaled;
  }
  // The spectral radius of |A| bounds the poles, and does not depend on the units of the states.
  scaled.rate = nearest_power_of_two(arma::abs(eigenvalues(arma::abs(system.a))).max());
  scaled.system.a /= scaled.rate;
  scaled.system.b /= scaled.rate;
  constexpr int most_sweeps = 200;
  normalise_channels(scaled, 1);
  // Where an input reaches no output there is no balance, and its scale would drift to overflow.
  const arma::vec first = arma::join_cols(scaled.inputs, scaled.outputs);
  const auto adrift = [&] {
    constexpr double most_octaves = 200;
    return arma::abs(arma::log2(arma::join_cols(scaled.inputs, scaled.outputs) / first)).max() >
           most_octaves;
  };
  for (int sweep = 0; sweep < most_sweeps && !adrift() && balance_states(scaled); ++sweep) {
    // B and C end with equal norms. Without slack, the scales would drift wherever m is not p.
    normalise_channels(scaled, 3);
  }
  normalise_channels(scaled, 1);
  scaled.system.d %= (1 / scaled.outputs) * scaled.inputs.t();
  for (const arma::mat* part :
       {&scaled.system.a, &scaled.system.b, &scaled.system.c, &scaled.system.d}) {
    require_finite(*part, "scaling the state space");
  }
  return scaled;
}

StateSpace in_original_units(StateSpace system, const ScaledSystem& scaled) {
  system.a *= scaled.rate;
  system.b.each_row() %= scaled.rate / scaled.inputs.t();
  system.c.each_col() %= scaled.outputs;
  system.d %= scaled.outputs * (1 / scaled.inputs.t());
  return system;
}

}  // namespace imrep
