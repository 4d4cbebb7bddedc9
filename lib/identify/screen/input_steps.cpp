#include "identify/screen/input_steps.hpp"

#include <algorithm>
#include <cmath>

namespace imrep {
namespace {

using arma::uword;

constexpr uword same_pulse = 3;  // rows, within which steps are no witnesses for each other

struct InputStep {
  uword row = 0;
  double size = 0;
};

// Noise and smooth movement make no steps. The first entry is the start of the record, before which
// the input may have been anywhere in its range.
std::vector<InputStep> steps_in(const arma::mat& inputs, uword input) {
  const Trace trace(inputs.colptr(input), inputs.n_rows);
  const double least = std::max(10 * trace.calm({0, trace.size()}), 1e-4 * trace.span());
  std::vector<InputStep> steps{{0, trace.span()}};
  for (uword i = 1; i < trace.size(); ++i) {
    if (const double size = std::abs(trace.increment(i)); size > least) {
      steps.push_back({trace.rows[i], size});
    }
  }
  return steps;
}

// `changes` has, for each row, the size of the increment that spans it.
bool is_provoked(uword row, const std::vector<double>& changes,
                 const std::vector<InputStep>& steps) {
  constexpr std::ptrdiff_t most_causes = 32;  // steps within a dead time
  constexpr uword most_compared = 16;

  const auto end = std::ranges::upper_bound(steps, row, {}, &InputStep::row);
  for (auto cause = end; cause != steps.begin() && end - cause < most_causes;) {
    --cause;
    const uword lag = row - cause->row;
    uword witnesses = 0;
    uword alike = 0;
    for (uword k = 1; k < steps.size(); k += 1 + steps.size() / most_compared) {
      const InputStep& other = steps[k];
      if (other.row + lag < changes.size() &&
          std::max(other.row, cause->row) - std::min(other.row, cause->row) > same_pulse) {
        ++witnesses;
        alike += changes[other.row + lag] / other.size > 0.4 * changes[row] / cause->size ? 1 : 0;
      }
    }
    if (witnesses > 0 ? 2 * alike > witnesses : cause->row > 0 && lag <= same_pulse) {
      return true;
    }
  }
  return false;
}

}  // namespace

std::vector<uword> unprovoked(const Trace& trace, std::vector<uword> jumps,
                              const arma::mat& inputs) {
  if (jumps.empty()) {
    return jumps;
  }
  std::vector<double> changes(trace.rows.back() + 1);
  for (uword i = 1; i < trace.size(); ++i) {
    std::fill_n(&changes[trace.rows[i - 1] + 1], trace.rows[i] - trace.rows[i - 1],
                std::abs(trace.increment(i)));
  }
  for (uword j = 0; j < inputs.n_cols; ++j) {
    const std::vector<InputStep> steps = steps_in(inputs, j);
    std::vector<uword> others;
    uword answer = 0;  // the row of the latest; smaller jumps soon after it are its ringing
    for (const uword i : jumps) {
      const uword row = trace.rows[i];
      if (is_provoked(row, changes, steps)) {
        answer = row;
      } else if (row > answer + ringing_rows || changes[row] > 2 * changes[answer]) {
        others.push_back(i);
      }
    }
    jumps = std::move(others);
  }
  return jumps;
}

bool may_start_the_response(const Trace& trace, uword jump, const arma::mat& inputs) {
  constexpr uword few_steps = 4;
  const auto [low, high] = std::minmax_element(trace.values.data(), &trace.values[jump]);
  if (*high - *low > 4 * trace.roughness() + 2 * trace.quantum) {
    return false;
  }
  for (uword j = 0; j < inputs.n_cols; ++j) {
    const std::vector<InputStep> steps = steps_in(inputs, j);
    if (steps.size() > 1 && steps.size() <= few_steps + 1 && steps[1].row <= trace.rows[jump]) {
      return true;
    }
  }
  return false;
}

bool has_lone_step(const arma::mat& inputs) {
  for (uword j = 0; j < inputs.n_cols; ++j) {
    const std::vector<InputStep> steps = steps_in(inputs, j);
    if (steps.size() > 1 && steps.back().row - steps[1].row <= same_pulse) {
      return true;
    }
  }
  return false;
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
