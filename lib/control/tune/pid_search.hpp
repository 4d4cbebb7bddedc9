// The search for the best gains among the robust ones.
#pragma once

#include <armadillo>
#include <optional>

#include "control/tune/loop_response.hpp"
#include "control/tune/loop_spectrum.hpp"

namespace imrep {

struct TuningProblem {
  double frequency;  // the unit of the search
  double step;
  bool derivative;
  bool series;  // whether the zeros must be real
  double sign;  // of the gains; 0 for either
  double bound;
  double noise_gain;
  double integral_gain;  // a bound too
};

bool pid_exists(const LoopSpectrum& spectrum, LoopResponses& responses,
                const TuningProblem& problem);

// The gains with the least load error. A derivative term that gains under 2% is left out.
std::optional<Pid> best_pid(const LoopSpectrum& spectrum, LoopResponses& responses,
                            const TuningProblem& problem);

}  // namespace imrep
