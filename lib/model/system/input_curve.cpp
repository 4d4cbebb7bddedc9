#include "model/system/input_curve.hpp"

#include <algorithm>

namespace imrep {

double effect_of(const InputCurve& curve, double input) {
  if (curve.empty()) {
    return input;
  }
  const arma::vec& u = curve.input;
  const arma::vec& v = curve.effect;
  const auto k = static_cast<arma::uword>(std::upper_bound(u.begin() + 1, u.end() - 1, input) -
                                          (u.begin() + 1));
  return v[k] + (input - u[k]) * (v[k + 1] - v[k]) / (u[k + 1] - u[k]);
}

arma::mat through_curves(const std::vector<InputCurve>& curves, arma::mat inputs) {
  for (arma::uword j = 0; j < curves.size(); ++j) {
    inputs.col(j).transform([&](double input) { return effect_of(curves[j], input); });
  }
  return inputs;
}

}  // namespace imrep
