// Inputs that bring a model to rest at given outputs.
#pragma once

#include "control/plan/plan_request.hpp"
#include "model/system/model.hpp"

namespace imrep {

// Throws no_solution, with the reason, rather than return a plan that misses the tolerance.
// An input with a curve leaves its logged range only where the move is impossible within it.
Plan plan_move(const Model& model, const PlanRequest& request);

}  // namespace imrep
