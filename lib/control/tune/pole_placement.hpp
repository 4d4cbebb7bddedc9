// PI gains for a stated closed-loop time.
#pragma once

#include <optional>

#include "control/tune/pid_search.hpp"

namespace imrep {

struct TimedPid {
  Pid pid;
  double time;
};

// The gains that put the loop's dominant pole at -1 / time. Where these break a bound of the
// problem, it is those for the nearest time that keeps them all.
std::optional<TimedPid> pid_for_time(const DelayedPlant& plant, const LoopSpectrum& spectrum,
                                     const TuningProblem& problem, double time);

}  // namespace imrep
