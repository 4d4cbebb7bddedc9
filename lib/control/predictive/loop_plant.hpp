// The plant as a predictive controller sees it: sampled, scaled, and with unknown loads.
#pragma once

#include <armadillo>

#include "control/predictive/control_request.hpp"
#include "control/tapped_model.hpp"
#include "model/system/model.hpp"

namespace imrep {

// s[k+1] = a s[k] + b v[k] and y[k] = c s[k], where tap t is v_t[k] = u_source(t)[k - lag_t], and u
// is the effect of an input with a curve. The state s is the plant's, then a constant load for each
// output, which makes the loop free of offset. Loads act at the inputs as far as these can tell the
// outputs apart, and otherwise at the outputs.
struct LoopPlant {
  LoopPlant(const Model& model, const ControlRequest& request);

  arma::uword inputs() const { return input_scales.n_elem; }
  arma::uword outputs() const { return c.n_rows; }

  // From the moved inputs to the taps, at z = exp(j angle).
  arma::cx_mat lags_at(double angle) const { return tap_matrix(lags, sources, moved, angle); }

  double step;
  double rate = 0;     // radians a step at which a loop can cross over; the plant's gain there is 1
  arma::cx_vec poles;  // in continuous time
  bool unstable = false;
  arma::vec input_scales;  // a signal of the data is its offset plus its scale times the one here
  arma::vec output_scales;
  arma::vec weights;  // on the outputs' errors, before these are squared
  arma::uvec moved;   // those of the request's whose effect is known
  arma::uvec sources;
  arma::uvec lags;
  arma::uvec longest_lags;  // of each input
  arma::uword lead = 0;     // the shortest of any that moves
  arma::uword order = 0;    // of the plant alone
  arma::mat a;
  arma::mat b;
  arma::mat c;

  // (x, u) = target (loads, u, set-points) is the rest that comes nearest to the set-points, and
  // among several the one nearest to u.
  arma::mat target;

  // Orthonormal directions of the moved inputs that change no output at rest, for all that the
  // model knows; and how many of them would, if it were exact.
  arma::mat idle;
  arma::uword doubtful = 0;

  // s = rest (u, y) is at rest with these inputs and outputs.
  arma::mat rest;
};

}  // namespace imrep
