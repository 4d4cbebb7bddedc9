// What a system does at s = 0, where integrators make A singular.
#pragma once

#include <armadillo>

#include "model/system/state_space.hpp"

namespace imrep {

// Around s = 0 the transfer matrix is a polynomial in 1/s, from the integrators, plus the rest.
struct ResponseAtRest {
  arma::mat gain;  // +Inf or -Inf where an input reaches an output through an integrator

  // With the inverse of -A taken on the other modes alone:
  arma::mat inverse_times_b;
  arma::mat c_times_inverse;

  // How fast each input, held at 1, moves the integrators' scaled states.
  arma::mat drift;
};
ResponseAtRest response_at_rest(const StateSpace& system);

// The x of A x + B v = 0 that leaves the integrators at zero. Throws no_solution if v drives one.
arma::vec steady_state(const StateSpace& system, const arma::vec& v);

}  // namespace imrep
