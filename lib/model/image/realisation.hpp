// Passing between a state space and an image representation of one behaviour.
#pragma once

#include <armadillo>

#include "base/warning.hpp"
#include "model/system/state_space.hpp"
#include "pencil/pencil.hpp"

namespace imrep {

// [-B, sI - A], which acts on (u, x): the first block row of equation (14) of the paper.
Pencil state_pencil(const StateSpace& system);

struct Reduction {
  StateSpace system;  // the argument itself, in its own coordinates, where that is minimal
  arma::cx_vec uncontrollable_poles;
  arma::cx_vec unobservable_poles;
  Warnings warnings;  // of what was removed, and of close calls
};

// Removes the uncontrollable, then the unobservable part. A tolerance of 0 selects the default.
Reduction minimal_realisation(const StateSpace& system, double tolerance = 0);

// M(s) of a minimal system, with m columns, coprime and column-reduced, by the staircase, the
// embedding and the series on [sI - A, -B]. `lambda` is that of the Tikhonov inverse.
// The diagonal of U is monic where it can be. A response that is off by more than 5e-9 adds to
// `warnings`.
arma::cube image_of(const StateSpace& system, double lambda = 0, Warnings* warnings = nullptr);

// The same columns, ordered and scaled so that the diagonal of U is monic where it can be.
arma::cube normalised_image(const arma::cube& image);

// A state space of Y(s) U(s)^-1, where the image is (U; Y) and U has `image.n_cols` rows. Its
// order is the sum of the column degrees. Throws no_solution unless the coefficients of those
// degrees in U are independent, as they are in a column-reduced image of a proper system.
StateSpace state_space_of(const arma::cube& image);

}  // namespace imrep
