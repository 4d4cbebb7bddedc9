// The response of one output to one input, without its dead time, as an engineer writes it:
//   gain (1 - s / z1) (1 - s / z2) ... / (s^integrators (1 - s / p1) (1 - s / p2) ...)
#pragma once

#include <armadillo>

#include "model/system/state_space.hpp"

namespace imrep {

// Those that are no integrators, ordered like Poles::values.
arma::cx_vec nonzero_poles(const StateSpace& system);

// The roots are not zero, and are in that order. A pole and a zero that together
// change the response by under 1% at every frequency are left out.
struct FactoredResponse {
  double gain = 0;
  int integrators = 0;  // negative for zeros at the origin
  arma::cx_vec poles;
  arma::cx_vec zeros;
};
FactoredResponse factored_response(const StateSpace& system, arma::uword output, arma::uword input);

}  // namespace imrep
