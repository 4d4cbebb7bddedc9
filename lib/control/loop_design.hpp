// What the designs of all feedback loops share.
#pragma once

#include <armadillo>

#include "control/nudged_plants.hpp"
#include "model/system/discretisation.hpp"

namespace imrep {

inline constexpr double usual_peak_sensitivity = 1.6;

// The bound on the sensitivity holds for plants this many standard errors from the model.
inline constexpr double errors_allowed_for = 2;

// Where a loop around the plant can cross over, and how much the plant passes there. These are the
// units of a design, which make it independent of those of the data.
struct LoopScale {
  double frequency = 0;
  arma::mat gain;  // p x m, not negative
};

// `step` is the controller's and `sample_time` that of the model's record; either may be 0.
LoopScale loop_scale(const DelayedPlant& plant, double step, double sample_time);

// Rising from far below `centre` to the Nyquist frequency, evenly spaced in their logarithm, and
// closer around each resonance and where the dead time turns the phase quickly.
arma::vec design_frequencies(const arma::cx_vec& poles, double centre, double delay, double step,
                             double per_decade);

// The plant under held inputs. A controller measures before it acts, so an input reaches the
// outputs no sooner than at the next sample, and the result has no feedthrough.
DiscreteModel sampled_in_loop(const DelayedPlant& plant, double step);

// The transfer matrix of a sampled system on the unit circle. It works on A - I, since a short
// step leaves all that matters of A in its last digits.
class SampledResponse {
 public:
  explicit SampledResponse(const StateSpace& system);

  arma::cx_mat at(double angle) const;

 private:
  Resolvent resolvent_;
};

}  // namespace imrep
