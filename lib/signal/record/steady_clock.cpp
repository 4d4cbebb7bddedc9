#include "signal/record/steady_clock.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace imrep {
namespace {

// A late stamp lengthens one step and shortens the next. A very short step between two ordinary
// ones is a row put in on purpose, such as the early side of a jump.
bool has_inserted_row(const Clock& clock) {
  const auto steps = [&](arma::uword k) { return (clock[k + 1] - clock[k]) / clock.step(); };
  for (arma::uword k = 1; k + 2 < clock.size(); ++k) {
    if (steps(k) < 0.01 && std::abs(steps(k - 1) - 1) < 0.02 && std::abs(steps(k + 1) - 1) < 0.02) {
      return true;
    }
  }
  return false;
}

// Jitter averages out over the rows in which an output is measured. An offset there is real: the
// output is sampled out of step with the other channels.
template <class Deviation>
bool is_out_of_step(const arma::mat& outputs, const Deviation& deviation, double step) {
  for (arma::uword i = 0; i < outputs.n_cols; ++i) {
    double sum = 0;
    double squares = 0;
    double count = 0;
    for (arma::uword k = 0; k < outputs.n_rows; ++k) {
      if (!std::isnan(outputs.at(k, i))) {
        sum += deviation(k);
        squares += deviation(k) * deviation(k);
        ++count;
      }
    }
    if (std::abs(sum) > std::max(0.01 * step * count, 5 * std::sqrt(squares))) {
      return true;
    }
  }
  return false;
}

// The step of the least-squares line through the stamps, if they stay near it.
std::optional<double> steady_step(const Record& record) {
  const Clock& clock = record.clock;
  const double count = clock.size();
  const double middle = (count - 1) / 2;
  double mean = 0;
  double moment = 0;
  for (arma::uword k = 0; k < clock.size(); ++k) {
    mean += clock[k] / count;
    moment += (k - middle) * clock[k];
  }
  const double step = 12 * moment / (count * (count * count - 1));
  const auto deviation = [&](arma::uword k) { return clock[k] - mean - (k - middle) * step; };
  if (has_inserted_row(clock) || is_out_of_step(record.outputs, deviation, step)) {
    return std::nullopt;
  }
  for (arma::uword k = 0; k < clock.size(); ++k) {
    if (std::abs(deviation(k)) > step) {
      return std::nullopt;
    }
  }
  return step;
}

// The distance of sample k from the cubic through two neighbours on either side.
template <class TimeOf>
double interpolation_error(const double* values, arma::uword k, const TimeOf& time_of) {
  const std::array neighbours{k - 2, k - 1, k + 1, k + 2};
  double error = 0;
  for (const arma::uword i : neighbours) {
    double weight = 1;
    for (const arma::uword other : neighbours) {
      weight *= other != i ? (time_of(k) - time_of(other)) / (time_of(i) - time_of(other)) : 1;
    }
    error += weight * (values[i] - values[k]);
  }
  return std::abs(error);
}

// As a simulator's signals are. An even clock would put a ripple on them that states could fit.
bool is_smoother_at_stamps(const Clock& clock, const arma::mat& signals) {
  constexpr arma::uword most_rows = 2048;
  constexpr double slight = 1e-3;  // of the signal's range
  for (arma::uword j = 0; j < signals.n_cols; ++j) {
    const double* values = signals.colptr(j);
    arma::running_stat<double> evenly;
    arma::running_stat<double> at_stamps;
    arma::running_stat<double> levels;
    for (arma::uword k = 2; k + 2 < clock.size(); k += 1 + clock.size() / most_rows) {
      if (const double error =
              interpolation_error(values, k, [](arma::uword i) { return 1.0 * i; });
          std::isfinite(error)) {
        evenly(error);
        at_stamps(interpolation_error(values, k, [&](arma::uword i) { return clock[i]; }));
        levels(values[k]);
      }
    }
    if (evenly.mean() > std::max(2 * at_stamps.mean(), slight * levels.range())) {
      return true;
    }
  }
  return false;
}

}  // namespace

bool stamps_show_in_signals(const Dataset& data) {
  return std::ranges::any_of(data.records, [](const Record& record) {
    return !record.clock.uniform() && (is_smoother_at_stamps(record.clock, record.inputs) ||
                                       is_smoother_at_stamps(record.clock, record.outputs));
  });
}

std::optional<Dataset> on_steady_clock(const Dataset& data) {
  const auto uniform = [](const Record& record) { return record.clock.uniform(); };
  if (std::all_of(data.records.begin(), data.records.end(), uniform)) {
    return std::nullopt;
  }
  Dataset steady{data.input_names, data.output_names, {}};
  for (const Record& record : data.records) {
    const std::optional<double> step = steady_step(record);
    if (!step) {
      return std::nullopt;
    }
    steady.records.push_back(
        {{record.clock.size(), *step}, record.inputs, record.outputs, record.start});
  }
  return steady;
}

std::optional<Dataset> resampled_evenly(const Dataset& data) {
  constexpr double longest_slip = 4;  // steps
  Dataset even{data.input_names, data.output_names, {}};
  arma::uword slips = 0;
  for (const Record& record : data.records) {
    const Clock& clock = record.clock;
    const double step = clock.duration() / (clock.size() - 1);
    std::vector<arma::uword> rows;
    std::vector<arma::uword> unknown;  // the rows that fill a gap
    for (arma::uword k = 0; k < clock.size(); ++k) {
      for (; clock[k] / step > rows.size() + 1; ++slips) {
        if (clock[k] - clock[k - 1] > longest_slip * step) {
          unknown.push_back(rows.size());
        }
        rows.push_back(k - 1);
      }
      if (clock[k] / step + 1 < rows.size()) {
        ++slips;
      } else {
        rows.push_back(k);
      }
    }
    const arma::uvec taken(rows);
    Record& steady = even.records.emplace_back(Record{
        {taken.n_elem, step}, record.inputs.rows(taken), record.outputs.rows(taken), record.start});
    steady.inputs.rows(arma::uvec(unknown)).fill(arma::datum::nan);
    steady.outputs.rows(arma::uvec(unknown)).fill(arma::datum::nan);
  }
  return 20 * slips < total_samples(data) ? std::optional(std::move(even)) : std::nullopt;
}

}  // namespace imrep
