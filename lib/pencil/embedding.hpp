// The unimodular embedding G(s) = [s E - A; K] with constant K, its polynomial inverse, and with
// that the right null space: equations (9), (17) and (20) of the paper.
//
// Each stair's diagonal block is completed to an invertible triangle by rows of the identity. That
// gives s E3 - A3 with A3 upper triangular and N = E3 A3^-1 nilpotent, so
//
//     (s E3 - A3)^-1 = -A3^-1 (I + s N + s^2 N^2 + ...),
//
// with one term per stair. Where lambda > 0, the Tikhonov inverse stands in for A3^-1.
#pragma once

#include <armadillo>

#include "pencil/kronecker.hpp"
#include "pencil/staircase.hpp"

namespace imrep {

// The columns of G(s)^-1 that belong to K, for the stairs alone: a minimal polynomial basis of the
// right null space, by rising degree. Any remainder is left out, as it has no null vector. With
// the right indices known beforehand, `null_basis(staircase(pencil, indices, {}))` needs no
// tolerance.
arma::cube null_basis(const Staircase& staircase, double lambda = 0);

// The same for the pencil that was analysed, in its own units.
arma::cube null_basis(const KroneckerStructure& structure, double lambda = 0);

// K of equation (19), and G(s)^-1 of (20). Both throw no_solution, with the reason, unless the
// pencil has full row rank for every finite s.
arma::mat embedding_rows(const KroneckerStructure& structure);
arma::cube embedding_inverse(const KroneckerStructure& structure, double lambda = 0);

// The number of coefficients of that inverse, which is the number of stairs, and at least 1.
arma::uword embedding_inverse_terms(const KroneckerStructure& structure);

}  // namespace imrep
