// Passing between a state space and an image representation of one behaviour.
#pragma once

#include <armadillo>

#include "model/state_space.hpp"

namespace imrep {

struct Reduction {
  StateSpace system;  // the argument itself, in its own coordinates, where that is minimal
  arma::cx_vec uncontrollable_poles;
  arma::cx_vec unobservable_poles;
};

// Removes the uncontrollable, then the unobservable part. A tolerance of 0 selects the default.
Reduction minimal_realisation(const StateSpace& system, double tolerance = 0);

// M(s) of a minimal system, with m columns, coprime and column-reduced, by the staircase, the
// embedding and the series on [sI - A, -B]. `lambda` is that of the Tikhonov inverse.
arma::cube image_of(const StateSpace& system, double lambda = 0);

// A state space of Y(s) U(s)^-1, where the image is (U; Y) and U has `image.n_cols` rows.
StateSpace state_space_of(const arma::cube& image);

}  // namespace imrep
