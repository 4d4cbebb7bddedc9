#include "control/tune/pid.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace imrep {

PidTimes standard_form(const Pid& pid) {
  return {pid.kp, std::abs(pid.kp / pid.ki), pid.kd != 0 ? pid.kd / pid.kp : 0};
}

// The numerator (kp tf + kd) s^2 + (kp + ki tf) s + ki is (K s + ki) (Td s + 1). So K and ki Td are
// the roots of x^2 - (kp + ki tf) x + ki (kp tf + kd), and K is the larger.
PidTimes series_form(const Pid& pid) {
  if (pid.kd == 0) {
    return standard_form(pid);
  }
  constexpr double rounding = 1e-9;
  constexpr double none = std::numeric_limits<double>::quiet_NaN();
  const double sum = pid.kp + pid.ki * pid.tf;
  const double leading = pid.kp * pid.tf + pid.kd;
  const double discriminant = sum * sum - 4 * pid.ki * leading;
  if (discriminant < -rounding * sum * sum) {
    return {none, none, none};
  }
  const double gain = (sum + std::copysign(std::sqrt(std::max(discriminant, 0.0)), sum)) / 2;
  return {gain, std::abs(gain / pid.ki), leading / gain};
}

double largest_series_derivative(const Pid& pid) {
  return std::pow(pid.kp - pid.ki * pid.tf, 2) / (4 * std::abs(pid.ki));
}

}  // namespace imrep
