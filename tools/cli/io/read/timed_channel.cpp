#include "io/read/timed_channel.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "io/columns/table.hpp"

namespace imrep::cli {
namespace {

constexpr std::size_t fewest_to_judge = 10;

// The second differences of steps, or of noise, have two or three times the energy of the first.
bool runs_smoothly(const std::vector<double>& x) {
  double slope = 0;
  double bend = 0;
  for (std::size_t k = 2; k < x.size(); ++k) {
    if (const double second = x[k] - 2 * x[k - 1] + x[k - 2]; !std::isnan(second)) {
      slope += (x[k] - x[k - 1]) * (x[k] - x[k - 1]);
      bend += second * second;
    }
  }
  return x.size() >= fewest_to_judge && bend < slope / 2;
}

bool has_steady_clock(const std::vector<double>& times, double step, double jitter) {
  std::size_t even = 0;
  for (std::size_t k = 1; k < times.size(); ++k) {
    even += std::abs(times[k] - times[k - 1] - step) < jitter ? 1 : 0;
  }
  return 10 * even >= 9 * (times.size() - 1) && times.size() >= fewest_to_judge;
}

// No measurement keeps moving by exactly the same amount.
bool climbs_stairs(const std::vector<double>& x) {
  std::size_t alike = 0;
  for (std::size_t k = 2; k < x.size(); ++k) {
    const double rise = std::abs(x[k] - x[k - 1]);
    alike += std::abs(rise - std::abs(x[k - 1] - x[k - 2])) < 1e-6 * rise ? 1 : 0;
  }
  return 2 * alike > x.size();
}

}  // namespace

double TimedChannel::usual_step() const {
  if (times.size() < 2) {
    return never;
  }
  std::vector<double> steps(times.size());
  std::adjacent_difference(times.begin(), times.end(), steps.begin());
  const auto middle = steps.begin() + (std::ssize(steps) + 1) / 2;
  std::nth_element(steps.begin() + 1, middle, steps.end());
  return *middle;
}

// A channel that is logged when it changes holds for any time. One that is logged by the clock says
// nothing once its samples stop. A slow channel is logged by the clock only if it keeps time about
// as well as the fastest does, and either repeats a value or runs like a measurement.
InputCourse::InputCourse(const TimedChannel& channel, double finest_step) : channel_(channel) {
  const std::vector<double>& x = channel.values;
  const double step = channel.usual_step();
  const bool fast = step < 2 * finest_step;
  const bool slow = step > 10 * finest_step;
  const bool steady =
      has_steady_clock(channel.times, step, slow ? std::max(2 * finest_step, step / 50) : step / 4);
  smooth_ = runs_smoothly(x) && (fast || (steady && !(slow && climbs_stairs(x))));
  const bool by_the_clock = steady && (smooth_ || fast || std::ranges::adjacent_find(x) != x.end());
  longest_step_ = by_the_clock ? 4.5 * step : never;  // as the library bridges
}

double InputCourse::at(double time, std::size_t next) const {
  const std::vector<double>& t = channel_.times;
  const std::vector<double>& x = channel_.values;
  if (next == t.size()) {
    return x.back();
  }
  const double width = t[next] - t[next - 1];
  if (width > longest_step_) {
    return std::numeric_limits<double>::quiet_NaN();
  }
  return smooth_ ? std::lerp(x[next - 1], x[next], (time - t[next - 1]) / width) : x[next - 1];
}

double InputCourse::end() const {
  if (std::isinf(longest_step_)) {
    return never;
  }
  return channel_.times.back() + (smooth_ ? 0 : 0.95 * channel_.usual_step());
}

}  // namespace imrep::cli
