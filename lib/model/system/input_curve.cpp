#include "model/system/input_curve.hpp"

#include <algorithm>
#include <cmath>

namespace imrep {

double effect_of(const InputCurve& curve, double input) {
  if (curve.empty()) {
    return input;
  }
  const arma::vec& u = curve.input;
  const arma::vec& v = curve.effect;
  const arma::uword k = piece_of(curve, input);
  return v[k] + (input - u[k]) * (v[k + 1] - v[k]) / (u[k + 1] - u[k]);
}

double input_for(const InputCurve& curve, double effect, double near) {
  if (curve.empty() || std::isnan(effect)) {
    return effect;
  }
  const arma::vec& u = curve.input;
  const arma::vec& v = curve.effect;
  const arma::uword last = v.n_elem - 1;
  // The knots from `first` to before `end` have this very effect.
  const arma::uword first = std::lower_bound(v.begin(), v.end(), effect) - v.begin();
  const arma::uword end = std::upper_bound(v.begin(), v.end(), effect) - v.begin();
  if (first < end) {
    return std::fmin(std::fmax(near, u[first]), u[end - 1]);
  }
  const arma::uword k = std::clamp<arma::uword>(first, 1, last) - 1;
  if (v[k + 1] == v[k]) {
    return first == 0 ? u[std::upper_bound(v.begin(), v.end(), v[0]) - v.begin() - 1]
                      : u[std::lower_bound(v.begin(), v.end(), v[last]) - v.begin()];
  }
  return u[k] + (effect - v[k]) * (u[k + 1] - u[k]) / (v[k + 1] - v[k]);
}

arma::vec slopes_of(const InputCurve& curve) {
  if (curve.empty()) {
    return arma::ones(1);
  }
  return arma::diff(curve.effect) / arma::diff(curve.input);
}

arma::uword piece_of(const InputCurve& curve, double input) {
  const arma::vec& u = curve.input;
  return curve.empty() ? 0 : std::upper_bound(u.begin() + 1, u.end() - 1, input) - (u.begin() + 1);
}

const InputCurve& curve_of(const Model& model, arma::uword input) {
  static const InputCurve none;
  return model.curves.empty() ? none : model.curves[input];
}

bool has_curves(const Model& model) {
  return !std::ranges::all_of(model.curves, &InputCurve::empty);
}

std::optional<CurveFault> fault_of_curve(const InputCurve& curve) {
  const auto& [input, effect] = curve;
  if (effect.n_elem != input.n_elem) {
    return CurveFault{"effect", "must have a value for each knot"};
  }
  if (curve.empty()) {
    return std::nullopt;
  }
  if (input.n_elem < 2 || !arma::diff(input).is_finite() || !input.is_sorted("strictascend")) {
    return CurveFault{"input", "must hold two knots or more, and rise"};
  }
  if (!slopes_of(curve).is_finite() || !effect.is_sorted() || effect.front() == effect.back()) {
    return CurveFault{"effect", "must never fall, and must end higher than it starts"};
  }
  return std::nullopt;
}

arma::mat through_curves(const std::vector<InputCurve>& curves, arma::mat inputs) {
  for (arma::uword j = 0; j < curves.size(); ++j) {
    inputs.col(j).transform([&](double input) { return effect_of(curves[j], input); });
  }
  return inputs;
}

}  // namespace imrep
