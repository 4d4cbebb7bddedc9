#include "control/plan/curve_inverse.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "model/system/input_curve.hpp"

namespace imrep {
namespace {

double rounding_of(const InputCurve& curve) {
  return 1e-9 * (curve.effect.back() - curve.effect.front());
}

}  // namespace

// Rounding must not throw the input across a dead zone.
double least_input_for(const InputCurve& curve, double effect) {
  for (arma::uword k = 1; k < curve.effect.n_elem; ++k) {
    const double level = curve.effect[k];
    const bool beyond =
        (k == 1 && effect < level) || (k + 1 == curve.effect.n_elem && effect > level);
    if (level == curve.effect[k - 1] &&
        (beyond || std::abs(effect - level) <= rounding_of(curve))) {
      return input_for(curve, level, 0);
    }
  }
  return input_for(curve, effect, 0);
}

void invert_jet(const Model& model, arma::uword j, double* jet, arma::uword derivatives,
                arma::uword stride) {
  const InputCurve& curve = curve_of(model, j);
  if (curve.empty() || std::isnan(jet[0])) {
    return;
  }
  const double input = least_input_for(curve, jet[0]);
  const double reached = effect_of(curve, input);
  if (std::abs(reached - jet[0]) > rounding_of(curve) + 1e-9 * std::abs(reached)) {
    fail(Status::no_solution, "the trajectory needs an effect of ", jet[0], " from ",
         model.input_names[j], ", but its curve is flat beyond ", input, ", with an effect of ",
         reached, "; make the latent signal smaller or slower");
  }
  jet[0] = input;
  const arma::uword piece = piece_of(curve, input);
  const double rise = curve.effect[piece + 1] - curve.effect[piece];
  for (arma::uword k = 1; k <= derivatives; ++k) {
    jet[k * stride] *= rise > 0 ? (curve.input[piece + 1] - curve.input[piece]) / rise : 0;
  }
}

}  // namespace imrep
