// The weights of a predictive controller, chosen by the sensitivity of the loop that they give.
#pragma once

#include "control/predictive/load_filter.hpp"
#include "control/predictive/regulator.hpp"

namespace imrep {

// While no limit is active. The sensitivity is the largest singular value in the loop's units, at
// the outputs or at the inputs, whichever are fewer; with as many of each, the larger of the two.
struct LoopPeaks {
  double sensitivity = 0;
  double worst_sensitivity = 0;  // across the model's band; Inf if that is unstable
  double noise_gain = 0;         // from the outputs' noise to the inputs
  double sign = 0;               // of a single loop's integral gain
};

struct RobustDesign {
  Regulator regulator;
  FilterDesign filter;
  LoopPeaks peaks;
};

// At a speed of 1, the fastest filter that keeps the usual peak sensitivity, or for a plant that
// allows no such loop, a peak near the least. Throws no_solution.
RobustDesign design_robustly(const Model& model, const LoopPlant& plant, const LookAhead& ahead,
                             double speed);

}  // namespace imrep
