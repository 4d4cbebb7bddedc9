#pragma once

#include <armadillo>

#include "base/warning.hpp"
#include "model/move.hpp"
#include "model/plan.hpp"

namespace imrep {

// `inputs` are the plan's, less their final values. `expected` is the hold with which the user may
// well play them.
Warnings doubts_about(const Plan& plan, const MoveGrid& grid, const arma::mat& inputs,
                      Hold expected);

}  // namespace imrep
