#include "control/tune/loop_response.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "linalg/matrix_vector.hpp"

namespace imrep {

using arma::uword;

LoopResponses::Response LoopResponses::run(const Pid& pid, double bandwidth,
                                           const Stimulus& stimulus) {
  constexpr double radians_a_step = 0.06;
  constexpr uword block = 100;
  constexpr uword most_steps = 4000;
  constexpr double died_out = 1e-4;  // the share of the error in the last block
  const double step =
      step_ * std::exp2(std::max(0.0, std::floor(std::log2(radians_a_step / bandwidth / step_))));
  if (!sampled_.contains(step)) {
    // A longer hold brings dead time of its own.
    DelayedPlant plant = plant_;
    plant.delays[0] = std::max(plant.delays[0] - (step - step_) / 2, 0.0);
    sampled_.emplace(step, sampled_in_loop(plant, step));
  }
  const DiscreteModel& sampled = sampled_.at(step);
  const StateSpace& system = sampled.system;
  const uword n = system.order();
  const uword lag = sampled.lags[0];
  const double filter = std::max(pid.tf, step / 2);

  Response response{step, {}, {}};
  arma::vec state(n);
  arma::vec next(n);
  double integral = 0;
  double derivative = 0;
  double last_output = 0;
  double last_error = 0;
  double total = 0;
  double recent = 0;
  for (uword k = 0; k < most_steps; ++k) {
    const double output = inner_product(system.c.memptr(), state.memptr(), n);
    const double error = stimulus.setpoint - output;
    integral += pid.ki * step * (error + last_error) / 2;
    derivative =
        ((filter - step / 2) * derivative - pid.kd * (output - last_output)) / (filter + step / 2);
    response.output.push_back(output);
    response.input.push_back(pid.kp * (stimulus.weight * stimulus.setpoint - output) + integral +
                             derivative);
    set_product(system.a, state.memptr(), next.memptr());
    if (k >= lag) {
      add_multiple(response.input[k - lag] + stimulus.load, system.b.memptr(), next.memptr(), n);
    }
    std::copy(next.begin(), next.end(), state.begin());
    last_output = output;
    last_error = error;
    recent += std::abs(error);
    if (k % block == block - 1) {
      total += recent;
      if (std::exchange(recent, 0) < died_out * total) {
        break;
      }
    }
  }
  return response;
}

// The integral of y itself is 1 / ki, which accounts for a slow tail.
double LoopResponses::load_error(const Pid& pid, double bandwidth) {
  const Response response = run(pid, bandwidth, {.load = 1});
  double absolute = 0;
  double tail = 1 / pid.ki;
  for (const double output : response.output) {
    absolute += std::abs(output) * response.step;
    tail -= output * response.step;
  }
  return absolute + std::abs(tail);
}

// An integral takes the input to -1 in the end.
double LoopResponses::load_travel(const Pid& pid, double bandwidth) {
  double travel = 0;
  double before = 0;
  const Response response = run(pid, bandwidth, {.load = 1});
  for (const double input : response.input) {
    travel += std::abs(input - std::exchange(before, input));
  }
  return travel + (pid.ki != 0 ? std::abs(before + 1) : 0);
}

double LoopResponses::setpoint_weight(const Pid& pid, double bandwidth) {
  constexpr int choices = 20;
  constexpr double overshoot_cost = 5;
  const Response without = run(pid, bandwidth, {.setpoint = 1, .weight = 0});
  const Response with = run(pid, bandwidth, {.setpoint = 1, .weight = 1});
  double least = arma::datum::inf;
  double best = 1;
  for (int choice = 0; choice <= choices; ++choice) {
    const double weight = static_cast<double>(choice) / choices;
    double cost = 0;
    for (std::size_t k = 0; k < std::min(with.output.size(), without.output.size()); ++k) {
      const double excess = std::lerp(without.output[k], with.output[k], weight) - 1;
      cost += excess > 0 ? overshoot_cost * excess : -excess;
    }
    if (cost <= least) {
      least = cost;
      best = weight;
    }
  }
  return best;
}

}  // namespace imrep
