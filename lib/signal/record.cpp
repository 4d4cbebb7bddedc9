#include "signal/record.hpp"

#include <algorithm>
#include <cmath>

namespace imrep {
namespace {

using arma::uword;

// Lengths of a step, in units of the median step, from which it counts as a gap or a long gap.
struct GapLimits {
  double gap = 1.5;
  double long_gap = 4.5;
};

// Where steps vary anyway, only one that is long among the long ones is a gap. A few dropped rows
// of a steady clock leave the shorter half of the steps alike, which tells the two cases apart.
GapLimits gap_limits(const Clock& clock) {
  GapLimits limits;
  if (clock.uniform()) {
    return limits;
  }
  arma::vec steps(clock.size() - 1);
  for (uword k = 0; k < steps.n_elem; ++k) {
    steps[k] = (clock[k + 1] - clock[k]) / clock.step();
  }
  std::sort(steps.begin(), steps.end());
  if (steps[steps.n_elem / 4] < 0.95) {
    limits.gap = limits.long_gap = 4.5 * steps[steps.n_elem * 9 / 10];
  }
  return limits;
}

arma::rowvec input_ranges(const arma::mat& inputs) {
  arma::rowvec ranges(inputs.n_cols);
  for (uword j = 0; j < inputs.n_cols; ++j) {
    double low = arma::datum::inf;
    double high = -low;
    for (uword k = 0; k < inputs.n_rows; ++k) {
      low = std::fmin(low, inputs.at(k, j));
      high = std::fmax(high, inputs.at(k, j));
    }
    ranges[j] = high - low;
  }
  return ranges;
}

Stretch stretch_at(const Record& record, const std::vector<uword>& rows) {
  Stretch stretch{{}, arma::uvec(rows)};
  arma::vec stamps(rows.size());
  for (uword k = 0; k < rows.size(); ++k) {
    stamps[k] = record.clock[rows[k]];
  }
  stretch.record.clock = rows.size() > 1 ? Clock::from_stamps(stamps.memptr(), stamps.n_elem)
                                         : Clock(1, record.clock.step());
  stretch.record.inputs = record.inputs.rows(stretch.rows);
  stretch.record.outputs = record.outputs.rows(stretch.rows);
  return stretch;
}

}  // namespace

std::vector<Stretch> stretches_of(const Record& record) {
  std::vector<Stretch> stretches;
  const Clock& clock = record.clock;
  if (clock.uniform() && record.inputs.is_finite()) {
    stretches.push_back({record, {}});
    return stretches;
  }
  const GapLimits limits = gap_limits(clock);
  const arma::rowvec still = 0.02 * input_ranges(record.inputs);
  const auto connected = [&](uword before, uword after) {
    const double steps = (clock[after] - clock[before]) / clock.step();
    if (after == before + 1 && steps < limits.gap) {
      return true;
    }
    return steps < limits.long_gap &&
           arma::all(arma::abs(record.inputs.row(after) - record.inputs.row(before)) <= still);
  };
  std::vector<uword> rows;
  for (uword k = 0; k < clock.size(); ++k) {
    if (!record.inputs.row(k).is_finite()) {
      continue;
    }
    if (!rows.empty() && !connected(rows.back(), k)) {
      stretches.push_back(stretch_at(record, rows));
      rows.clear();
    }
    rows.push_back(k);
  }
  if (!rows.empty()) {
    stretches.push_back(stretch_at(record, rows));
  }
  return stretches;
}

}  // namespace imrep
