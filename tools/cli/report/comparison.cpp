#include "report/comparison.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "library.hpp"
#include "model_columns.hpp"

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

OutputScore score_of_residual(double fit, double blind_fit, const std::vector<double>& residual) {
  OutputScore score{.fit = fit, .blind_fit = blind_fit};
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

std::optional<Comparison::Signals> cleaned_signals(const imrep_model* model, const Record& record) {
  std::int64_t runs = 0;
  check(imrep_model_bad_samples_count(model, &runs));
  if (runs == 0) {
    return std::nullopt;
  }
  Comparison::Signals used{record.u, record.y};
  std::int32_t recognised = 0;
  check(imrep_without_bad_samples(model, record.samples(), record.stamps(), record.dt,
                                  record.u.data(), record.u.ld(), record.y.data(), record.y.ld(),
                                  &recognised, used.u.data(), used.u.ld(), used.y.data(),
                                  used.y.ld()));
  return recognised != 0 ? std::optional(std::move(used)) : std::nullopt;
}

}  // namespace

std::vector<double> blind_fit_of(const imrep_model* model, const Record& record,
                                 std::int64_t known) {
  std::vector<double> fit(record.y.columns);
  check(imrep_blind_fit(model, record.samples(), record.stamps(), record.dt, record.u.data(),
                        record.u.ld(), record.y.data(), record.y.ld(), known, fit.data(), nullptr,
                        0));
  return fit;
}

Comparison::Comparison(const imrep_model* model, const NamedRecord& named)
    : name(named.name),
      record(&named.record),
      step(median_step_of(*record)),
      estimate(record->samples(), record->y.columns),
      initial_state(ModelSizes(model).states) {
  std::vector<double> fit(estimate.columns);
  std::int32_t by_predictor = 0;
  check(imrep_validate(model, record->samples(), record->stamps(), record->dt, record->u.data(),
                       record->u.ld(), record->y.data(), record->y.ld(), fit.data(), &by_predictor,
                       estimate.data(), estimate.ld(), initial_state.data()),
        printable(name));
  predictor = by_predictor != 0;
  cleaned = cleaned_signals(model, *record);
  const std::vector<double> blind = blind_fit_of(model, *record);
  for (std::int64_t i = 0; i < estimate.columns; ++i) {
    scores.push_back(score_of_residual(fit[i], blind[i], residual(i)));
  }
}

std::vector<double> Comparison::residual(std::int64_t output) const {
  std::vector<double> values(estimate.rows);
  for (std::int64_t k = 0; k < estimate.rows; ++k) {
    values[k] = used_outputs()(k, output) - estimate(k, output);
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
