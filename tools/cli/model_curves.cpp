#include "model_curves.hpp"

#include <cmath>

#include "console.hpp"
#include "formatting.hpp"

namespace imrep::cli {

std::vector<CurveKnots> curve_knots_of(const imrep_model* model) {
  std::int64_t inputs = 0;
  std::int64_t most = 0;
  check(imrep_model_sizes(model, nullptr, &inputs, nullptr, nullptr));
  check(imrep_model_curve_sizes(model, &most));
  std::vector<CurveKnots> curves;
  for (std::int64_t j = 0; j < inputs; ++j) {
    CurveKnots curve{j, std::vector<double>(most), std::vector<double>(most)};
    std::int64_t count = 0;
    check(imrep_model_curve(model, j, &count, curve.levels.data(), curve.effects.data()));
    if (count > 0) {
      curve.levels.resize(count);
      curve.effects.resize(count);
      curves.push_back(std::move(curve));
    }
  }
  return curves;
}

void warn_of_inputs_beyond_curves(const imrep_model* model, const Record& record) {
  constexpr double slack = 0.02;  // of the range
  for (const CurveKnots& curve : curve_knots_of(model)) {
    const double low = curve.levels.front();
    const double high = curve.levels.back();
    const double middle = (low + high) / 2;
    double farthest = middle;
    for (std::int64_t k = 0; k < record.samples(); ++k) {
      const double value = record.u(k, curve.input);
      farthest = std::abs(value - middle) > std::abs(farthest - middle) ? value : farthest;
    }
    if (std::abs(farthest - middle) > (0.5 + slack) * (high - low)) {
      warn(text(printable(record.input_names[curve.input]), " reaches ", number_text(farthest),
                ", but its curve is known only from ", number_text(low), " to ", number_text(high),
                "; beyond that it is taken to go on straight"));
    }
  }
}

}  // namespace imrep::cli
