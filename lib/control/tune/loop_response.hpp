// A PID loop in time: what a step of the load or of the set-point does.
#pragma once

#include <armadillo>
#include <map>

#include "control/loop_design.hpp"
#include "control/tune/pid.hpp"

namespace imrep {

// The controller runs by Tustin's rule. A loop that is slow beside its step is simulated at a
// longer one, so that the work is bounded.
class LoopResponses {
 public:
  LoopResponses(DelayedPlant plant, double step) : plant_(std::move(plant)), step_(step) {}

  struct Stimulus {
    double load = 0;  // added to the plant's input
    double setpoint = 0;
    double weight = 1;  // of the set-point in the proportional term; the derivative has none of it
  };
  struct Response {
    double step = 0;
    std::vector<double> input;  // the controller's
    std::vector<double> output;
  };

  // Until the error has died out, or for a few hundred radians at the loop's bandwidth.
  Response run(const Pid& pid, double bandwidth, const Stimulus& stimulus);

  // The integral of |y| after a unit load.
  double load_error(const Pid& pid, double bandwidth);

  // The sum of the sizes of the input's moves after it.
  double load_travel(const Pid& pid, double bandwidth);

  // The weight with the least integral of the absolute error, where overshoot counts extra.
  double setpoint_weight(const Pid& pid, double bandwidth);

 private:
  DelayedPlant plant_;
  double step_;
  std::map<double, DiscreteModel> sampled_;  // by step
};

}  // namespace imrep
