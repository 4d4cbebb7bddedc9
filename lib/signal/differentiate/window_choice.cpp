// The bias of derivative k grows like T^q, q = exactness + 1, and the variance V falls like
// T^-(2k + 1), so their sum is least where 2 q bias^2 = (2k + 1) V. The bias at one window is what
// noise cannot explain of the change to the next longer one. Windows grow until that balance is
// passed: beyond it, estimates can agree again merely because the signal is smoothed away.
// Coloured noise upsets the balance too, but unlike bias its effect shrinks as the window grows.
#include "signal/differentiate/window_choice.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <utility>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/random.hpp"
#include "signal/differentiate/local_fit.hpp"

namespace imrep {
namespace {

using arma::uword;

constexpr double window_growth = std::numbers::sqrt2;

// Time in steps and values of at most 1, so that no square overflows in any units.
struct UnitSignal {
  KnownSamples observations;
  double scale = 0;
  double step = 0;
};

UnitSignal unit_signal(const Clock& clock, const arma::vec& signal) {
  UnitSignal unit{known_samples(clock, signal)};
  unit.step = std::exchange(unit.observations.step, 1);
  for (double& time : unit.observations.times) {
    time /= unit.step;
  }
  for (const double value : unit.observations.values) {
    unit.scale = std::max(unit.scale, std::abs(value));
  }
  for (double& value : unit.observations.values) {
    value /= unit.scale > 0 ? unit.scale : 1;
  }
  return unit;
}

// The mean square, not a median: most differences of a coarsely quantised signal are zero.
double unit_noise_level(const KnownSamples& observations) {
  constexpr uword points = 7;
  constexpr uword most_groups = 200'000;
  const std::vector<double>& times = observations.times;
  double sum = 0;
  uword groups = 0;
  for (uword first = 0; first + points <= times.size(); first += 1 + times.size() / most_groups) {
    if (times[first + points - 1] - times[first] > 3 * points) {
      continue;
    }
    double difference = 0;
    double gain = 0;
    for (uword i = first; i < first + points; ++i) {
      double product = 1;
      for (uword j = first; j < first + points; ++j) {
        product *= i == j ? 1 : times[i] - times[j];
      }
      difference += observations.values[i] / product;
      gain += 1 / (product * product);
    }
    sum += difference * difference / gain;
    ++groups;
  }
  return groups > 0 ? std::sqrt(sum / groups) : arma::datum::nan;
}

// A window against the next longer one. The squares are means over the record.
struct WindowComparison {
  double steps = 0;
  double squared_change = 0;
  double squared_estimate = 0;
  double variance = 0;  // that white noise gives the estimate
  double squared_bias = 0;

  double relative_change() const { return std::sqrt(squared_change / squared_estimate); }
};

std::optional<WindowComparison> compare_with_longer(const Kernel& kernel, uword derivative,
                                                    const KnownSamples& observations,
                                                    double noise) {
  constexpr double most_points = 4000;
  const double longer = window_growth * kernel.window();
  // Points are spaced at random, so that they do not fall in step with a periodic signal.
  Random random(1);
  const double spacing = std::max(kernel.window() / 4, observations.times.size() / most_points);
  const double lead = std::clamp(kernel.delay() / kernel.window(), 0.0, 1.0);
  // Points count by their precision, so that a few with hardly any samples cannot dominate.
  double change_sum = 0, estimate_sum = 0, explained_sum = 0, precision_sum = 0;
  uword points = 0;
  for (const Segment& segment : segments_of(observations, longer)) {
    for (double start = segment.times.front(); start + longer <= segment.times.back();
         start += spacing * random.uniform(0.5, 1.5)) {
      const double time = start + (1 - lead) * longer;
      const double end = time + lead * kernel.window();
      const LocalFit near(kernel, derivative, segment, end - kernel.window(), end);
      const LocalFit wide(kernel, derivative, segment, start, start + longer);
      if (!near.exists() || !wide.exists() || near.first() < wide.first() ||
          near.first() + near.size() > wide.first() + wide.size()) {
        continue;
      }
      const arma::vec taps = near.taps(time);
      arma::vec change = wide.taps(time);
      change.subvec(near.first() - wide.first(), arma::size(taps)) -= taps;
      const double precision = 1 / arma::dot(taps, taps);
      const double estimate = near(time);
      change_sum += precision * std::pow(wide(time) - estimate, 2);
      estimate_sum += precision * estimate * estimate;
      explained_sum += precision * noise * noise * arma::dot(change, change);
      precision_sum += precision;
      ++points;
    }
  }
  if (points == 0) {
    return std::nullopt;
  }
  const double bias_growth = std::pow(window_growth, kernel.exactness() + 1) - 1;
  return WindowComparison{
      kernel.window(), change_sum / precision_sum, estimate_sum / precision_sum,
      noise * noise * points / precision_sum,
      std::max(change_sum - explained_sum, 0.0) / precision_sum / (bias_growth * bias_growth)};
}

// Comparisons of ever longer windows, made as they are asked for.
class ComparisonLadder {
 public:
  ComparisonLadder(const DifferentiatorDesign& design, const KnownSamples& observations,
                   double noise, double shortest)
      : design_(design), observations_(observations), noise_(noise), steps_(shortest) {}

  // Empty once the record holds no longer window.
  std::optional<WindowComparison> next() {
    while (steps_ <= std::min<double>(limits::window_samples, 2 * observations_.times.size())) {
      const Kernel kernel(design_.shape, std::exchange(steps_, steps_ * window_growth));
      if (const auto rung =
              compare_with_longer(kernel, design_.derivatives, observations_, noise_)) {
        return rung;
      }
    }
    return std::nullopt;
  }

 private:
  const DifferentiatorDesign& design_;
  const KnownSamples& observations_;
  double noise_;
  double steps_;
};

// Where the change at `balanced` is not bias, the longer window that agrees far better with its
// neighbour, if there is one.
std::optional<WindowComparison> past_coloured_noise(ComparisonLadder& ladder,
                                                    const WindowComparison& balanced) {
  WindowComparison best = balanced;
  WindowComparison previous = balanced;
  while (const auto rung = ladder.next()) {
    if (rung->squared_change > 2 * previous.squared_change) {
      break;
    }
    best = rung->relative_change() < best.relative_change() ? *rung : best;
    previous = *rung;
  }
  return 3 * best.relative_change() < balanced.relative_change() ? std::optional(best)
                                                                 : std::nullopt;
}

// Whether one step covers much of the range, and is too rare to be noise.
bool has_jumps(const KnownSamples& observations) {
  const std::vector<double>& values = observations.values;
  double largest = 0;
  double mean = 0;
  for (std::size_t i = 1; i < values.size(); ++i) {
    const double steps = std::max(1.0, observations.times[i] - observations.times[i - 1]);
    const double change = std::abs(values[i] - values[i - 1]) / steps;
    largest = std::max(largest, change);
    mean += change / values.size();
  }
  const auto [low, high] = std::minmax_element(values.begin(), values.end());
  return largest > (*high - *low) / 2 && largest > 10 * mean;
}

Warnings doubts_about_window(const KnownSamples& observations, const WindowComparison& comparison,
                             uword derivative) {
  if (has_jumps(observations)) {
    return {{"uncertain_derivative",
             "the signal jumps: that has no derivative, and is smoothed as if it were noise"}};
  }
  const double error =
      std::sqrt((comparison.variance + comparison.squared_bias) / comparison.squared_estimate);
  if (error < 0.25) {
    return {};
  }
  return {{"uncertain_derivative",
           text("derivative ", derivative, " is uncertain by about ",
                std::lround(100 * std::min(error, 1.0)),
                "% even at the best window: the signal is mostly noise, or is sampled too "
                "slowly")}};
}

}  // namespace

double noise_level(const Clock& clock, const arma::vec& signal) {
  const UnitSignal unit = unit_signal(clock, signal);
  return unit.scale * unit_noise_level(unit.observations);
}

WindowChoice choose_window(const DifferentiatorDesign& design, const Clock& clock,
                           const arma::vec& signal) {
  const UnitSignal unit = unit_signal(clock, signal);
  const KnownSamples& observations = unit.observations;
  constexpr double rounding = 1e-14;
  const double noise = std::max(unit_noise_level(observations), rounding);
  const uword k = design.derivatives;
  const Kernel unit_kernel(design.shape, 1);
  unit_kernel.require_derivative(k);
  const double bias_order = unit_kernel.exactness() + 1.0;
  const double balance = (2.0 * k + 1) / (2 * bias_order);
  // A kernel with large exponents fills only the middle of its window.
  const double shortest =
      std::max(k + bias_order + 3, 1.5 * unit_kernel.cutoff() / std::numbers::pi);

  ComparisonLadder ladder(design, observations, noise, shortest);
  const auto first = std::isnan(noise) ? std::nullopt : ladder.next();
  if (!first) {
    fail(Status::insufficient_data, "too few samples to choose a window: that needs ",
         std::lround(std::ceil(window_growth * shortest)) + 1, " close together, and there are ",
         observations.times.size(), " in all; give a window");
  }
  // An even count of steps puts the centre of the window on a sample.
  const auto rounded = [&](double steps) { return 2 * std::round(steps / 2) * unit.step; };
  WindowComparison best = *first;
  double steps = best.steps;
  for (auto rung = first; rung; rung = ladder.next()) {
    const double excess = rung->squared_bias / (balance * rung->variance);
    if (excess >= 1) {
      if (const auto longer = past_coloured_noise(ladder, *rung)) {
        return {rounded(longer->steps),
                {{"coloured_noise",
                  "the fast changes of the signal are not white noise, but were smoothed as noise; "
                  "if they matter, give a window or a cutoff"}}};
      }
      steps = std::max(steps, rung->steps * std::pow(excess, -1 / (2 * bias_order + 2 * k + 1)));
      break;
    }
    best = *rung;
    steps = best.steps;
  }
  return {rounded(steps),
          noise > rounding ? doubts_about_window(observations, best, k) : Warnings()};
}

}  // namespace imrep
