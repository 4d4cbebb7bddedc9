#include "control/input_range.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"

namespace imrep {

InputRange logged_range(const InputCurve& curve) {
  return curve.empty() ? InputRange{} : InputRange{curve.input.front(), curve.input.back()};
}

InputRange limits_for(const InputCurve& curve, InputRange stated, const std::string& name) {
  const InputRange logged = logged_range(curve);
  InputRange limits{std::isnan(stated.least) ? logged.least : stated.least,
                    std::isnan(stated.most) ? logged.most : stated.most};
  if (curve.empty()) {
    return limits;
  }
  const arma::vec slopes = slopes_of(curve);
  if (!std::isfinite(stated.least) && slopes.front() == 0) {
    limits.least =
        std::clamp(0.0, limits.least, input_for(curve, curve.effect.front(), logged.most));
  }
  if (!std::isfinite(stated.most) && slopes.back() == 0) {
    limits.most = std::clamp(0.0, input_for(curve, curve.effect.back(), logged.least), limits.most);
  }
  const InputRange effects = effects_of(curve, limits);
  require(effects.least < effects.most || stated.least == stated.most, Status::invalid_option,
          "the limits of ", name, ", ", limits.least, " and ", limits.most,
          ", leave its curve no effect; it was logged from ", logged.least, " to ", logged.most);
  return limits;
}

InputRange effects_of(const InputCurve& curve, InputRange limits) {
  const arma::vec slopes = slopes_of(curve);
  const InputRange logged = logged_range(curve);
  return {
      effect_of(curve, slopes.front() == 0 ? std::max(limits.least, logged.least) : limits.least),
      effect_of(curve, slopes.back() == 0 ? std::min(limits.most, logged.most) : limits.most)};
}

Slopes slopes_within(const InputCurve& curve, InputRange range) {
  constexpr double flat = 0.02;  // of the steepest slope, as in a dead zone that leaks
  const arma::vec slopes = slopes_of(curve);
  const arma::uword first = piece_of(curve, range.least);
  arma::uword last = piece_of(curve, range.most);
  last -= last > first && curve.input[last] == range.most ? 1 : 0;
  const arma::vec entered = slopes.subvec(first, last);
  const arma::vec acting = entered(arma::find(entered > flat * entered.max()));
  return acting.is_empty() ? Slopes{0, 0} : Slopes{acting.min(), acting.max()};
}

void warn_beyond_log(const InputCurve& curve, InputRange range, const std::string& what,
                     Warnings& warnings) {
  constexpr double slack = 0.02;  // of the logged range
  const InputRange logged = logged_range(curve);
  const double margin = slack * (logged.most - logged.least);
  if (range.least < logged.least - margin || range.most > logged.most + margin) {
    warnings.push_back(
        {"beyond_log", text(what, " from ", range.least, " to ", range.most,
                            ", but its curve was logged only from ", logged.least, " to ",
                            logged.most, "; nothing is promised outside that")});
  }
}

}  // namespace imrep
