// The bias of derivative k grows like T^q, q = exactness + 1, and the variance V falls like
// T^-(2k + 1), so their sum is least where 2 q bias^2 = (2k + 1) V. The bias at one window is what
// noise cannot explain of the change to the next longer one. Windows grow until that balance is
// passed: beyond it, estimates can agree again merely because the signal is smoothed away.
#include "signal/window_choice.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/random.hpp"
#include "signal/local_fit.hpp"

namespace imrep {
namespace {

using arma::uword;

constexpr double window_growth = std::numbers::sqrt2;

// Time in steps and values of at most 1, so that no square overflows in any units.
struct UnitSignal {
  Observations observations;
  double scale = 0;
};

UnitSignal unit_signal(const Clock& clock, const arma::vec& signal) {
  UnitSignal unit{observations_of(clock.scaled(1 / clock.step()), signal)};
  for (const double value : unit.observations.values) {
    unit.scale = std::max(unit.scale, std::abs(value));
  }
  for (double& value : unit.observations.values) {
    value /= unit.scale > 0 ? unit.scale : 1;
  }
  return unit;
}

// The mean square, not a median: most differences of a coarsely quantised signal are zero.
double unit_noise_level(const Observations& observations) {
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

// Means over the record, each in units of the variance that noise gives the shorter window.
struct WindowComparison {
  double squared_bias = 0;
  double squared_estimate = 0;
};

std::optional<WindowComparison> compare_with_longer(const Kernel& kernel, uword derivative,
                                                    const Observations& observations,
                                                    double noise) {
  constexpr double most_points = 4000;
  const double longer = window_growth * kernel.window();
  // Points are spaced at random, so that they do not fall in step with a periodic signal.
  Random random(1);
  const double spacing = std::max(kernel.window() / 4, observations.times.size() / most_points);
  const double lead = std::clamp(kernel.delay() / kernel.window(), 0.0, 1.0);
  WindowComparison sum;
  uword points = 0;
  for (const Segment& segment : segments_of(observations, longer, 1)) {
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
      const double gain = arma::dot(taps, taps);
      sum.squared_bias +=
          (std::pow((wide(time) - near(time)) / noise, 2) - arma::dot(change, change)) / gain;
      sum.squared_estimate += std::pow(near(time) / noise, 2) / gain;
      ++points;
    }
  }
  if (points == 0) {
    return std::nullopt;
  }
  const double bias_growth = std::pow(window_growth, kernel.exactness() + 1) - 1;
  return WindowComparison{std::max(sum.squared_bias, 0.0) / points / (bias_growth * bias_growth),
                          sum.squared_estimate / points};
}

// Whether one step covers much of the range, and is too rare to be noise.
bool has_jumps(const Observations& observations) {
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

Warnings doubts_about(const Observations& observations, const WindowComparison& comparison,
                      uword derivative) {
  if (has_jumps(observations)) {
    return {{"uncertain_derivative",
             "the signal jumps: that has no derivative, and is smoothed as if it were noise"}};
  }
  const double error = std::sqrt((1 + comparison.squared_bias) / comparison.squared_estimate);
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
  const Observations observations = unit_signal(clock, signal).observations;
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

  double steps = 0;
  WindowComparison best;
  for (double trial = shortest; trial <= limits::window_samples && !std::isnan(noise);
       trial *= window_growth) {
    const auto comparison =
        compare_with_longer(Kernel(design.shape, trial), k, observations, noise);
    if (!comparison) {
      if (steps > 0 || trial > observations.times.size()) {
        break;
      }
      continue;
    }
    const double excess = comparison->squared_bias / balance;
    if (excess >= 1) {
      best = steps > 0 ? best : *comparison;
      steps = steps > 0
                  ? std::max(steps, trial * std::pow(excess, -1 / (2 * bias_order + 2 * k + 1)))
                  : trial;
      break;
    }
    steps = trial;
    best = *comparison;
  }
  require(steps > 0, Status::insufficient_data, "too few samples to choose a window: that needs ",
          std::lround(std::ceil(window_growth * shortest)) + 1, " close together, and there are ",
          observations.times.size(), " in all; give a window");
  // An even count of steps puts the centre of the window on a sample.
  return {2 * std::round(steps / 2) * clock.step(),
          noise > rounding ? doubts_about(observations, best, k) : Warnings()};
}

}  // namespace imrep
