#include "control/tune/pole_placement.hpp"

#include <algorithm>
#include <cmath>

namespace imrep {
namespace {

// The loop has a pole at s where kp s + ki = h(s) = -s / G(s). A plant that is slower than the loop
// gets a double pole, by kp = h'(s): on an integrator, that is the critically damped lambda tuning.
// A quicker one has its slowest lag cancelled, and gets a single pole. At the border they agree.
Pid placed_pole(const Resolvent& plant, double delay, double lag, double time) {
  constexpr double apart = 1e-4;  // also keeps s off a pole of the plant
  const auto h = [&](double s) {
    return -s * std::exp(s * delay) / plant.transfer_matrix(s)[0].real();
  };
  const double s = -1 / time;
  const double left = h(s * (1 + apart));
  const double right = h(s * (1 - apart));
  if (time > lag * (1 - apart / 2)) {
    const double ki = right / (1 + lag * s * (1 - apart));
    return {ki * lag, ki};
  }
  const double kp = (left - right) / (2 * apart * s);
  return {kp, (left + right) / 2 - kp * s};
}

}  // namespace

std::optional<TimedPid> pid_for_time(const DelayedPlant& plant, const LoopSpectrum& spectrum,
                                     const TuningProblem& problem, double time) {
  constexpr double ratio = 1.03;
  constexpr int farthest = 400;
  const Resolvent resolvent(plant.system);
  const double delay = plant.delays[0] + problem.step / 2;
  double lag = problem.step / 2;
  for (const std::complex<double> pole : resolvent.poles()) {
    lag = std::max(lag, pole.real() < 0 ? 1 / std::abs(pole) : arma::datum::inf);
  }
  for (int k = 0; k <= 2 * farthest; ++k) {
    const double tried = time * std::pow(ratio, k % 2 == 1 ? (k + 1) / 2 : -k / 2);
    const Pid pid = placed_pole(resolvent, delay, lag, tried);
    // Past the quickest loop that the plant allows, the gains fall again and another pole
    // dominates.
    const bool dominant = placed_pole(resolvent, delay, lag, tried * ratio).ki / pid.ki < 1;
    if (dominant && pid.kp * pid.ki > 0 && pid.kp * problem.sign >= 0 &&
        pid.noise_gain() <= problem.noise_gain &&
        spectrum.margins(pid).worst_peak_sensitivity <= problem.bound) {
      return TimedPid{pid, tried};
    }
  }
  return std::nullopt;
}

}  // namespace imrep
