// The link between the latent signal of an image and the state of its state space.
#pragma once

#include <armadillo>

#include "model/system/state_space.hpp"

namespace imrep {

// Column j of a polynomial matrix, with a column per power.
arma::mat polynomial_column(const arma::cube& polynomial, arma::uword j);

// The X(s) of x = X(d/dt) l, which solves (sI - A) X = B U. It has as many slices as the image.
arma::cube state_image_of(const StateSpace& system, const arma::cube& image);

// The constant F of l = F (x; u). Throws no_solution unless the image is column-reduced.
arma::mat flat_output_of(const arma::cube& image, const arma::cube& state_image);

}  // namespace imrep
