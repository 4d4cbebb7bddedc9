#pragma once

#include <armadillo>

#include "base/warning.hpp"
#include "control/plan/move.hpp"
#include "control/plan/plan_request.hpp"

namespace imrep {

// `inputs` are the plan's, less their final values. `expected` is the hold with which the user may
// well play them.
Warnings doubts_about(const Plan& plan, const MoveGrid& grid, const arma::mat& inputs,
                      Hold expected);

}  // namespace imrep
