// What one step of a uniform clock does to the state.
#pragma once

#include <armadillo>

#include "model/system/state_space.hpp"
#include "signal/record/hold.hpp"

namespace imrep {

// A dead time of lag + fraction steps, with the fraction in [0, 1).
struct SplitDelay {
  arma::uword lag = 0;
  double fraction = 0;
};
SplitDelay split_delay(double delay, double step);

// Step k adds now * jet(k - lag) + before * jet(k - lag - 1) to the state, where jet(i) holds the
// input and its derivatives just after sample i, with time counted in steps.
struct StepInput {
  arma::mat now;
  arma::mat before;
};
StepInput step_input(const arma::mat& a, const arma::vec& b, Hold hold, double step,
                     double fraction);

// For the holds zoh and foh, with v_j[k] = u_j[k - lag_j]:
//   x[k+1] = transition x[k] + previous v[k-1] + current v[k] + next v[k+1],
// and at sample k the plant sees (1 - late_j) v_j[k] + late_j v_j[k-1].
struct SampledSystem {
  arma::mat transition;
  arma::mat previous;
  arma::mat current;
  arma::mat next;
  arma::vec late;
  arma::uvec lags;
};
SampledSystem sample_system(const StateSpace& system, const arma::vec& delays, Hold hold,
                            double step);

// The same as a standard discrete state space with the inputs v. Its state is x - next v, followed
// by v_j[k-1] for each input whose dead time is not a whole number of steps.
struct DiscreteModel {
  StateSpace system;
  arma::uvec lags;
};
DiscreteModel discretise(const StateSpace& system, const arma::vec& delays, Hold hold, double step);

}  // namespace imrep
