#include "report/comparison.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "library.hpp"

namespace imrep::cli {
namespace {

double median_step_of(const Record& record) {
  if (record.t.size() < 2) {
    return record.dt > 0 ? record.dt : 1;
  }
  std::vector<double> steps(record.t.size());
  std::adjacent_difference(record.t.begin(), record.t.end(), steps.begin());
  const auto middle = steps.begin() + std::ssize(steps) / 2;
  std::nth_element(steps.begin() + 1, middle, steps.end());
  return *middle;
}

OutputScore score_of_residual(double fit, const std::vector<double>& residual) {
  OutputScore score{.fit = fit};
  double largest = -1;
  for (std::int64_t k = 0; k < std::ssize(residual); ++k) {
    if (std::abs(residual[k]) > largest) {
      largest = std::abs(residual[k]);
      score.worst = k;
    }
  }
  double squares = 0;  // in units of the largest, so that they cannot overflow
  for (const double value : residual) {
    if (!std::isnan(value)) {
      squares += value == 0 ? 0 : (value / largest) * (value / largest);
      ++score.scored;
    }
  }
  score.rms = largest * std::sqrt(squares / score.scored);
  return score;
}

}  // namespace

Comparison::Comparison(const imrep_model* model, const NamedRecord& named)
    : name(named.name),
      record(&named.record),
      step(median_step_of(*record)),
      estimate(record->samples(), record->y.columns) {
  std::vector<double> fit(estimate.columns);
  std::int32_t by_predictor = 0;
  check(imrep_validate(model, record->samples(), record->stamps(), record->dt, record->u.data(),
                       record->u.ld(), record->y.data(), record->y.ld(), fit.data(), &by_predictor,
                       estimate.data(), estimate.ld(), nullptr),
        printable(name));
  predictor = by_predictor != 0;
  for (std::int64_t i = 0; i < estimate.columns; ++i) {
    scores.push_back(score_of_residual(fit[i], residual(i)));
  }
}

std::vector<double> Comparison::residual(std::int64_t output) const {
  std::vector<double> values(estimate.rows);
  for (std::int64_t k = 0; k < estimate.rows; ++k) {
    values[k] = record->y(k, output) - estimate(k, output);
  }
  return values;
}

double Comparison::lowest_fit() const {
  double lowest = std::numeric_limits<double>::infinity();
  for (const OutputScore& score : scores) {
    lowest = std::fmin(lowest, score.fit);
  }
  return lowest;
}

}  // namespace imrep::cli
