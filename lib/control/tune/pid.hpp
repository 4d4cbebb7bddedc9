// A PID controller, and the ways in which devices sample it.
#pragma once

#include <array>
#include <complex>

namespace imrep {

// kp + ki / s + kd s / (tf s + 1)
struct Pid {
  double kp = 0;
  double ki = 0;
  double kd = 0;
  double tf = 0;

  Pid times(double factor) const { return {kp * factor, ki * factor, kd * factor, tf}; }

  // At infinite frequency.
  double noise_gain() const { return std::abs(kp + (kd != 0 ? kd / tf : 0)); }
};

// K (1 + 1 / (Ti s) + Td s / (tf s + 1)), or in series K (1 + 1 / (Ti s)) (1 + Td s) / (tf s + 1)
struct PidTimes {
  double gain;
  double integral_time;
  double derivative_time;
};

PidTimes standard_form(const Pid& pid);

// All NaN where the controller's zeros are complex.
PidTimes series_form(const Pid& pid);

// The largest |kd| at which they are not.
double largest_series_derivative(const Pid& pid);

// 1/s becomes step (w z + 1 - w) / (z - 1), with a weight w of the newest sample for each term.
struct PidRule {
  double integral;
  double derivative;
};

// Tustin's rule, backward differences, those with a forward sum, and forward Euler throughout. The
// last puts the filter's pole at 1 - step / tf, so it is only for a filter of a step or more.
inline constexpr std::array<PidRule, 4> pid_rules{{{0.5, 0.5}, {1, 1}, {0, 1}, {0, 0}}};

}  // namespace imrep
