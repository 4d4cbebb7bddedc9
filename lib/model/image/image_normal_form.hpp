// M(s) is unique only up to a unimodular factor. These choose one that reads well, and change no
// column degree. All but the last expect the columns by rising degree, and inputs of like size.
#pragma once

#include <armadillo>

namespace imrep {

// A constant column is a direction of u that reaches no state. This gives it a row of U to itself,
// which spares whoever solves with U(s) a pivot made of rounding errors.
arma::cube with_idle_inputs_apart(arma::cube image);

// Gaussian elimination on the leading coefficients of U. With equal degrees, they become diagonal
// up to their order.
arma::cube with_leading_echelon(arma::cube image);

// Zero in place of coefficients at rounding level beside the others of their column and power.
arma::cube without_rounding_dust(arma::cube image);

// Scales each column so that one leading coefficient of U is 1, and moves that to the diagonal
// where it can. `units` are the typical sizes of the inputs.
arma::cube with_monic_diagonal(const arma::cube& image, const arma::vec& units);

}  // namespace imrep
