#include "signal/record/record.hpp"

#include <algorithm>
#include <cmath>

namespace imrep {
namespace {

using arma::uword;

// The length, in median steps, from which a step counts as a gap.
// Where steps vary anyway, only one that is long among the long ones is a gap. A few dropped rows
// of a steady clock leave the shorter half of the steps alike, and hardly any far shorter.
double shortest_gap(const Clock& clock) {
  constexpr double of_even_steps = 1.5;
  if (clock.uniform()) {
    return of_even_steps;
  }
  arma::vec steps(clock.size() - 1);
  for (uword k = 0; k < steps.n_elem; ++k) {
    steps[k] = (clock[k + 1] - clock[k]) / clock.step();
  }
  // Channels that were sampled out of step make short and long steps take turns.
  uword turns = 0;
  for (uword k = 1; k < steps.n_elem; ++k) {
    turns += steps[k - 1] <= of_even_steps && steps[k] > of_even_steps ? 1 : 0;
  }
  std::sort(steps.begin(), steps.end());
  const bool varies = steps[steps.n_elem / 4] < 0.95 || steps[steps.n_elem / 20] < 0.7 ||
                      turns > std::max<uword>(steps.n_elem / 4, 4);
  return varies ? 4.5 * steps[steps.n_elem * 9 / 10] : of_even_steps;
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

bool stays_still(const arma::mat& inputs, uword before, uword after, const arma::rowvec& still) {
  for (uword j = 0; j < inputs.n_cols; ++j) {
    if (!(std::abs(inputs.at(after, j) - inputs.at(before, j)) <= still[j])) {
      return false;
    }
  }
  return true;
}

// The fewest steps in which the inputs anywhere leave a level and return to it, up to `most`. Equal
// values that far apart say nothing about what lies between them.
double shortest_pulse(const arma::mat& inputs, const arma::rowvec& still, double most) {
  for (uword steps = 2; steps < most; ++steps) {
    for (uword k = 0; k + steps < inputs.n_rows; ++k) {
      if (stays_still(inputs, k, k + steps, still) && !stays_still(inputs, k, k + 1, 3 * still) &&
          inputs.row(k + 1).is_finite()) {
        return steps;
      }
    }
  }
  return most;
}

// A long step between two like it is a slower sample rate, not a gap.
bool is_like_its_neighbours(const Clock& clock, uword k) {
  const auto like = [&](uword other) {
    return std::abs(clock[other + 1] - clock[other] - (clock[k + 1] - clock[k])) <
           0.2 * (clock[k + 1] - clock[k]);
  };
  return k > 0 && like(k - 1) && (k + 2 == clock.size() || like(k + 1));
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

Record head_of(const Record& record, uword rows) {
  arma::vec stamps(record.clock.uniform() ? 0 : rows);
  for (uword k = 0; k < stamps.n_elem; ++k) {
    stamps[k] = record.clock[k];
  }
  return {record.clock.uniform() ? Clock(rows, record.clock.step())
                                 : Clock::from_stamps(stamps.memptr(), rows),
          record.inputs.head_rows(rows), record.outputs.head_rows(rows), record.start};
}

uword total_samples(const Dataset& data) {
  uword samples = 0;
  for (const Record& record : data.records) {
    samples += record.clock.size();
  }
  return samples;
}

std::vector<Stretch> stretches_of(const Record& record) {
  std::vector<Stretch> stretches;
  const Clock& clock = record.clock;
  if (clock.uniform() && record.inputs.is_finite()) {
    stretches.push_back({record, {}});
    return stretches;
  }
  const double gap = shortest_gap(clock);
  const arma::rowvec still = 0.02 * input_ranges(record.inputs);
  const double bridged = shortest_pulse(record.inputs, still, 5) - 0.5;
  const auto connected = [&](uword before, uword after) {
    const double steps = (clock[after] - clock[before]) / clock.step();
    if (after == before + 1 && (steps < gap || is_like_its_neighbours(clock, before))) {
      return true;
    }
    return steps < bridged && stays_still(record.inputs, before, after, still);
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
