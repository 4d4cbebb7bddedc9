// Whether the inputs answer the outputs, and by what law. No model of the plant is needed for that.
#pragma once

#include <optional>

#include "signal/record/record.hpp"

namespace imrep {

// u = kp e + ki (integral of e) + kd de/dt, with e = set-point - y.
struct ControlLaw {
  double kp = 0;
  double ki = 0;
  double kd = 0;
};

struct Feedback {
  bool present = false;
  bool possible = false;  // an input's moves are tied to the outputs' of the same sample
  bool excited = true;    // by anything but the disturbance: a set-point, a limit, an operator

  // Only for one input and one output. The sign is known more often than the law.
  double sign = 0;
  std::optional<ControlLaw> law;
};

Feedback feedback_in(const Dataset& data);

}  // namespace imrep
