#include "identify/screen/shifts.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "identify/screen/jumps.hpp"

namespace imrep {
namespace {

using arma::uword;

// Whether the trace stays where it jumped to, and no gap gave it the time to drift there.
bool stays_after(const Trace& trace, const Clock& clock, uword i) {
  constexpr uword reach = 5;
  if (i < reach || i + reach > trace.size()) {
    return false;
  }
  const auto time_of = [&](uword k) { return clock[trace.rows[k]]; };
  const auto level = [&](uword first) {
    const auto values = trace.values.begin() + first;
    return median_of({values, values + reach});
  };
  const double jump = trace.increment(i);
  return time_of(i) - time_of(i - 1) <= time_of(i - 1) - time_of(i - reach) &&
         std::abs(level(i) - level(i - reach) - jump) < 0.4 * std::abs(jump);
}

}  // namespace

std::vector<uword> shifts_among(const Trace& trace, const Clock& clock, std::vector<uword> jumps,
                                double least) {
  if (jumps.empty()) {
    return jumps;
  }
  std::vector<double> sizes(trace.size());
  for (uword i = 1; i < sizes.size(); ++i) {
    sizes[i] = std::abs(trace.increment(i));
  }
  for (const Readings part : excursions_of(trace, jumps)) {
    std::fill_n(sizes.begin() + part.first, part.size() + 1, 0);
  }
  // A signal that keeps jumping is disturbed, not zeroed.
  constexpr uword most_shifts = 4;
  std::array<double, most_shifts + 1> largest{};
  std::ranges::partial_sort_copy(sizes, largest, std::greater());
  least = std::max(least, 1.8 * largest.back());
  std::erase_if(jumps, [&](uword i) { return sizes[i] <= least || !stays_after(trace, clock, i); });
  return jumps;
}

double shift_at(const Trace& residual, uword i) {
  constexpr uword places = 64;
  std::vector<double> sums(residual.size() + 1);
  std::partial_sum(residual.values.begin(), residual.values.end(), sums.begin() + 1);
  double size = residual.increment(i);
  double least_error = arma::datum::inf;
  for (uword length = 1; length <= std::min({i, residual.size() - i, residual.size() / 8});
       length *= 2) {
    const auto step_at = [&](uword k) {
      return (sums[k + length] - 2 * sums[k] + sums[k - length]) / length;
    };
    std::vector<double> elsewhere(places);
    for (uword k = 0; k < places; ++k) {
      elsewhere[k] = std::abs(step_at(length + k * (residual.size() - 2 * length) / places));
    }
    if (const double error = 1.48 * median_of(std::move(elsewhere)); error < least_error) {
      size = step_at(i);
      least_error = error;
    }
  }
  return size;
}

}  // namespace imrep
