// The cheapest inputs that end a move at rest.
#pragma once

#include <armadillo>
#include <optional>

#include "control/plan/move.hpp"
#include "control/plan/move_cost.hpp"

namespace imrep {

// Like the move, the limits count from the final rest. They may be infinite.
struct MoveDemands {
  MoveCost cost;
  arma::vec input_min;
  arma::vec input_max;
  double tolerance = 0;          // of the largest miss
  double loosest_tolerance = 0;  // replaces it where that saves a hundredfold in cost
};

// The rest is exact unless that costs several times more than a rest within the tolerance, as it
// does for modes that the inputs can hardly tell apart in the time. Each answer has been played
// and found within the tolerance; there is none if the limits or the time rule that out.
std::optional<PlayedMove> optimal_move(const MoveGrid& grid, const MoveDemands& demands);

}  // namespace imrep
