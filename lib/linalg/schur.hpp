// Schur forms, and the invariant subspaces that they separate.
#pragma once

#include <armadillo>

namespace imrep {

// a = z t z^H with t upper triangular and z unitary.
struct ComplexSchur {
  arma::cx_mat z;
  arma::cx_mat t;
};
ComplexSchur complex_schur(const arma::mat& a);

// The part of a matrix on one invariant subspace: a right = right block, left a = block left, and
// left right = I.
struct InvariantPart {
  arma::mat block;
  arma::mat right;
  arma::mat left;
};

// Two parts whose right * block * left add up to the matrix.
struct SpectralSplit {
  InvariantPart lower;
  InvariantPart upper;
};

// By the real part of the eigenvalues: those above `high` go to the upper part, those below `low`
// to the lower. In between, the cut runs through the widest gap, which keeps the bases tame.
SpectralSplit split_by_real_part(const arma::mat& a, double low, double high);

// The lower part holds the eigenvalues that are zero but for rounding, Jordan chains included.
SpectralSplit split_off_null_part(const arma::mat& a);

// The eigenvalues alpha / beta of the square pencil s e - a, by QZ. Beta is 0 for an infinite one.
// Complex pairs are adjacent, the one with the positive imaginary part first.
struct GeneralisedEigenvalues {
  arma::cx_vec alpha;
  arma::vec beta;
};
GeneralisedEigenvalues generalised_eigenvalues(arma::mat e, arma::mat a);

// The x of a x + x b = c.
arma::mat solve_sylvester(const arma::mat& a, const arma::mat& b, const arma::mat& c);

}  // namespace imrep
