#include "signal/differentiate/jets.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "linalg/convolution.hpp"
#include "signal/differentiate/local_fit.hpp"

namespace imrep {
namespace {

using arma::sword;
using arma::uword;

// Tap j of row i weighs sample i + lead - j.
struct PlacedTaps {
  arma::mat taps;
  sword lead = 0;
};

// Looks ahead by the lag. A fraction of a step is made up by Lagrange interpolation, of a degree
// that keeps the taps exact.
PlacedTaps aligned_taps(const Differentiator& differentiator) {
  const double lag = differentiator.lag() / differentiator.step();
  const arma::mat& taps = differentiator.taps();
  if (std::abs(lag - std::round(lag)) < 1e-12 * taps.n_rows) {
    return {taps, std::llround(lag)};
  }
  const uword points = 2 * (differentiator.kernel().exactness() / 2 + 2);
  PlacedTaps placed{arma::mat(taps.n_rows + points - 1, taps.n_cols),
                    std::llround(std::floor(lag)) + static_cast<sword>(points / 2)};
  for (uword j = 0; j < points; ++j) {
    double weight = 1;
    for (uword other = 0; other < points; ++other) {
      weight *= other == j ? 1 : (placed.lead - lag - other) / (1.0 * j - other);
    }
    placed.taps.rows(j, j + taps.n_rows - 1) += weight * taps;
  }
  return placed;
}

// Fills the rows whose windows are complete.
void filter_complete_windows(const PlacedTaps& placed, const arma::vec& signal, arma::mat& jets) {
  const uword length = placed.taps.n_rows;
  for (uword first = 0, end = 0; first < signal.n_elem; first = ++end) {
    while (end < signal.n_elem && !std::isnan(signal[end])) {
      ++end;
    }
    if (end - first < length) {
      continue;
    }
    const arma::mat filtered = convolve_inside(signal.subvec(first, end - 1), placed.taps);
    const sword top = static_cast<sword>(first + length - 1) - placed.lead;
    const sword from = std::max<sword>(top, 0);
    const sword to = std::min<sword>(top + filtered.n_rows, jets.n_rows);
    if (from < to) {
      jets.rows(from, to - 1) = filtered.rows(from - top, to - 1 - top);
    }
  }
}

// Estimates of one derivative within one segment.
struct SegmentFitter {
  const Differentiator& differentiator;
  const Clock& clock;
  const Segment& segment;
  uword derivative;

  // At an end of the segment the window keeps its length by reaching further in.
  LocalFit around(double time) const {
    const Kernel& kernel = differentiator.kernel();
    double from = std::min(time + kernel.delay(), segment.times.back()) - kernel.window();
    double to = std::max(time + kernel.delay(), segment.times.front() + kernel.window());
    for (int widenings = 0;; ++widenings) {
      LocalFit fit(kernel, derivative, segment, from, to);
      if ((fit.exists() && fit.size() >= derivative + kernel.exactness() + 3) || widenings == 4) {
        return fit;
      }
      const double margin = (to - from) / 4;
      from -= margin;
      to += margin;
    }
  }

  // Fits are made 32 times a window. Between two of them their polynomials are blended, which is
  // as exact as each, so the cost per sample does not grow with the window.
  void fill_aligned(uword first, uword last, double* estimates) const {
    const double spacing = differentiator.kernel().window() / 32;
    LocalFit left = around(clock[first]);
    estimates[first] = left(clock[first]);
    while (first < last) {
      const uword next = std::clamp(clock.sample_at(clock[first] + spacing), first + 1, last);
      LocalFit right = around(clock[next]);
      for (uword i = first + 1; i < next; ++i) {
        const double share = (clock[i] - clock[first]) / (clock[next] - clock[first]);
        estimates[i] = (1 - share) * left(clock[i]) + share * right(clock[i]);
      }
      estimates[next] = right(clock[next]);
      left = std::move(right);
      first = next;
    }
  }

  void fill_causal(uword first, uword last, double* estimates) const {
    const Kernel& kernel = differentiator.kernel();
    const double slack = kernel.delay() - differentiator.lag();
    for (uword i = first; i <= last; ++i) {
      const double to = clock[i] + slack;
      if (to - kernel.window() < segment.times.front() - slack - 1e-9 * clock.step()) {
        continue;
      }
      const std::size_t known =
          std::upper_bound(segment.times.begin(), segment.times.end(), clock[i]) -
          segment.times.begin();
      const Segment past{segment.times.first(known), segment.values.first(known)};
      estimates[i] = LocalFit(kernel, derivative, past, to - kernel.window(),
                              to)(clock[i] - differentiator.lag());
    }
  }

  // Every run of rows that has no estimate yet.
  void fill(Timing timing, double* estimates) const {
    const uword last = clock.sample_at(segment.times.back());
    for (uword first = clock.sample_at(segment.times.front()); first <= last; ++first) {
      if (std::isnan(estimates[first])) {
        uword end = first;
        while (end < last && std::isnan(estimates[end + 1])) {
          ++end;
        }
        timing == Timing::aligned ? fill_aligned(first, end, estimates)
                                  : fill_causal(first, end, estimates);
        first = end;
      }
    }
  }
};

arma::mat jets_at_design_step(const Differentiator& differentiator, const Clock& clock,
                              const arma::vec& signal, Timing timing) {
  const double window = differentiator.kernel().window();
  arma::mat jets(signal.n_elem, differentiator.levels(), arma::fill::value(arma::datum::nan));
  if (clock.uniform()) {
    filter_complete_windows(timing == Timing::aligned ? aligned_taps(differentiator)
                                                      : PlacedTaps{differentiator.taps()},
                            signal, jets);
  }
  const KnownSamples observations = known_samples(clock, signal);
  for (const Segment& segment : segments_of(observations, window)) {
    for (uword k = 0; k < jets.n_cols && segment.duration() >= window / 2; ++k) {
      SegmentFitter{differentiator, clock, segment, k}.fill(timing, jets.colptr(k));
    }
  }
  return jets;
}

}  // namespace

arma::mat jets_of(const Differentiator& differentiator, const Clock& clock, const arma::vec& signal,
                  Timing timing) {
  const double window = differentiator.kernel().window();
  require(clock.duration() + 1.5 * clock.step() >= window, Status::insufficient_data,
          "too few samples: the record lasts ", clock.duration(), ", less than the window of ",
          window);
  // Rounded stamps give a step that is a little off.
  const double stretch = clock.uniform() ? differentiator.step() / clock.step() : 1;
  require(std::abs(stretch - 1) < 0.01, Status::invalid_argument, "the samples are ", clock.step(),
          " apart, but the differentiator was made for a step of ", differentiator.step());
  // A power of two keeps the sums from overflowing, at no cost in rounding.
  double largest = 0;
  for (const double value : signal) {
    largest = std::max(largest, std::abs(value));
  }
  const double scale = std::isnormal(largest) ? std::ldexp(1.0, std::ilogb(largest)) : 1;

  arma::mat jets =
      jets_at_design_step(differentiator, clock.scaled(stretch), signal / scale, timing);
  for (uword k = 0; k < jets.n_cols; ++k) {
    jets.col(k) *= std::pow(stretch, k) * scale;
  }
  require(!jets.has_inf(), Status::numerical_failure, "a derivative overflows");
  require(std::any_of(jets.begin_col(jets.n_cols - 1), jets.end(),
                      [](double value) { return !std::isnan(value); }),
          Status::insufficient_data, "too few samples: no window of ", window,
          " holds enough that are not missing");
  return jets;
}

}  // namespace imrep
