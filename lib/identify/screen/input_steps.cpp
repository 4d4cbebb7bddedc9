#include "identify/screen/input_steps.hpp"

#include <algorithm>
#include <cmath>

namespace imrep {
namespace {

using arma::uword;

struct InputStep {
  uword row = 0;
  double size = 0;
};

// Noise and smooth movement make no steps.
std::vector<InputStep> steps_in(const arma::mat& inputs, uword input) {
  const Trace trace(inputs.colptr(input), inputs.n_rows);
  const double least = std::max(10 * trace.calm({0, trace.size()}), 1e-4 * trace.span());
  std::vector<InputStep> steps;
  for (uword i = 1; i < trace.size(); ++i) {
    if (std::abs(trace.increment(i)) > least) {
      steps.push_back({trace.rows[i], trace.increment(i)});
    }
  }
  return steps;
}

// What the trace does `lag` rows after the other steps of that sign, per unit of them: the median,
// weighted by their sizes. Infinite where there are none.
double usual_answer(const std::vector<InputStep>& steps, const InputStep& cause, arma::sword lag,
                    const std::vector<double>& changes) {
  constexpr uword most_compared = 32;
  std::vector<std::pair<double, double>> answers;
  double weight = 0;
  for (uword k = 0; k < steps.size(); k += 1 | steps.size() / most_compared) {
    const InputStep& other = steps[k];
    if (other.row != cause.row && other.size * cause.size > 0 && other.row + lag < changes.size()) {
      answers.emplace_back(changes[other.row + lag] / std::abs(other.size), std::abs(other.size));
      weight += std::abs(other.size) / 2;
    }
  }
  std::ranges::sort(answers);
  for (const auto& [answer, size] : answers) {
    if ((weight -= size) < 0) {
      return answer;
    }
  }
  return arma::datum::inf;
}

}  // namespace

std::vector<uword> unprovoked(const Trace& trace, std::vector<uword> jumps, const arma::mat& inputs,
                              const arma::uvec& lags) {
  constexpr uword before = 3;  // rows by which a dead time may be off
  constexpr uword after = 10;  // for which a fast plant may ring, too
  constexpr double unusual = 6;
  if (jumps.empty()) {
    return jumps;
  }
  // For each row, the size of the increment that spans it.
  std::vector<double> changes(trace.rows.back() + 1);
  for (uword i = 1; i < trace.size(); ++i) {
    std::fill_n(&changes[trace.rows[i - 1] + 1], trace.rows[i] - trace.rows[i - 1],
                std::abs(trace.increment(i)));
  }
  for (uword j = 0; j < inputs.n_cols; ++j) {
    const std::vector<InputStep> steps = steps_in(inputs, j);
    std::erase_if(jumps, [&](uword i) {
      const uword row = trace.rows[i];
      const auto first = std::ranges::lower_bound(steps, row - std::min(row, lags[j] + after), {},
                                                  &InputStep::row);
      const auto end = std::ranges::upper_bound(steps, row + before - std::min(row, lags[j]), {},
                                                &InputStep::row);
      return std::any_of(first, end, [&](const InputStep& cause) {
        const arma::sword lag = static_cast<arma::sword>(row - cause.row);
        return changes[row] <
               unusual * std::abs(cause.size) * usual_answer(steps, cause, lag, changes);
      });
    });
  }
  return jumps;
}

bool changes_with_inputs(const Trace& trace, const arma::mat& inputs) {
  constexpr uword most_compared = 64;
  std::vector<bool> stepped(inputs.n_rows);
  for (uword j = 0; j < inputs.n_cols; ++j) {
    for (const InputStep& step : steps_in(inputs, j)) {
      stepped[step.row] = true;
    }
  }
  std::vector<uword> rows;
  for (uword i = 1; i < trace.size() && rows.size() < most_compared; ++i) {
    if (trace.increment(i) != 0) {
      rows.push_back(trace.rows[i]);
    }
  }
  for (uword lag = 0; !rows.empty() && lag <= rows.front(); ++lag) {
    if (std::ranges::all_of(rows, [&](uword row) -> bool { return stepped[row - lag]; })) {
      return true;
    }
  }
  return false;
}

}  // namespace imrep
