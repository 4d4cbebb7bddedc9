// The weights of a predictive controller, chosen by the sensitivity of the loop that they give.
#pragma once

#include "control/predictive/loop_judge.hpp"

namespace imrep {

struct RobustDesign {
  Regulator regulator;
  FilterDesign filter;
  LoopPeaks peaks;
};

// At a speed of 1, the fastest filter that keeps the usual peak sensitivity, or for a plant that
// allows no such loop, a peak near the least. A stiff design goes on from there to the weights
// with the least error after a load. Throws no_solution.
RobustDesign design_robustly(const Model& model, const LoopPlant& plant, const LookAhead& ahead,
                             const ControlRequest& request);

}  // namespace imrep
