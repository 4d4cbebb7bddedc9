// The future of the loop, as the quadratic programme that keeps it within its limits.
#pragma once

#include <armadillo>
#include <vector>

#include "control/predictive/regulator.hpp"

namespace imrep {

// The planned inputs are the regulator's own plus a correction, which runs on straight lines
// between knots; after the last knot the regulator takes over again. Knots are a step apart at
// first and ever further later, so a long horizon is cheap. The cost of a correction, to infinite
// time, is |w|^2 for the unknowns w, and the limited quantities are
//   rows w + from_state (state, target's inputs, target's outputs) + from_preview changes,
// where `changes` are the coming set-points less the last, one step after the other.
struct Horizon {
  static constexpr double start_of_progress = 0.8;  // of a whole design, which ends with this

  enum class Kind { input, input_change, output };
  struct Quantity {
    Kind kind;
    arma::uword channel;
    arma::uword step;   // from now; for an output, from the end of the shortest dead time
    arma::uword steps;  // over which an input changes, or for which an output stands
  };

  Horizon(const LoopPlant& plant, const LookAhead& ahead, const Regulator& regulator,
          const ControlRequest& request);

  arma::uword
      span;  // the steps in which a move plays out; the knots cover them if there are limits
  std::vector<arma::uword> knots;
  std::vector<Quantity> quantities;  // first each moved input now, then all that has a limit
  arma::mat cost_root;               // w = cost_root (the corrections, knot after knot)
  arma::mat rows;
  arma::mat from_state;
  arma::mat from_preview;
};

}  // namespace imrep
