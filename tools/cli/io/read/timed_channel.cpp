#include "io/read/timed_channel.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace imrep::cli {
namespace {

constexpr double for_ever = std::numeric_limits<double>::infinity();

// The second differences of steps, or of noise, have two or three times the energy of the first.
bool runs_smoothly(const std::vector<double>& x) {
  constexpr std::size_t fewest_to_judge = 10;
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

bool has_steady_clock(const std::vector<double>& times, double step) {
  std::size_t even = 0;
  for (std::size_t k = 1; k < times.size(); ++k) {
    even += std::abs(times[k] - times[k - 1] - step) < step / 4 ? 1 : 0;
  }
  return 10 * even >= 9 * times.size();
}

}  // namespace

double TimedChannel::usual_step() const {
  if (times.size() < 2) {
    return for_ever;
  }
  std::vector<double> steps(times.size());
  std::adjacent_difference(times.begin(), times.end(), steps.begin());
  const auto middle = steps.begin() + (std::ssize(steps) + 1) / 2;
  std::nth_element(steps.begin() + 1, middle, steps.end());
  return *middle;
}

// A channel that is logged when it changes holds for any time. One that is logged by the clock says
// nothing once its samples stop.
InputCourse::InputCourse(const TimedChannel& channel, double finest_step)
    : channel_(channel), smooth_(runs_smoothly(channel.values)), longest_step_(for_ever) {
  const std::vector<double>& x = channel.values;
  const double step = channel.usual_step();
  const bool by_the_clock =
      smooth_ || step < 2 * finest_step || std::adjacent_find(x.begin(), x.end()) != x.end();
  if (by_the_clock && has_steady_clock(channel.times, step)) {
    longest_step_ = 4.5 * step;  // as the library bridges
  }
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
    return for_ever;
  }
  return channel_.times.back() + (smooth_ ? 0 : 0.95 * channel_.usual_step());
}

}  // namespace imrep::cli
