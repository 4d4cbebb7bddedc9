// Symmetric matrices [D E; E' F] with a block diagonal D, whose work grows only linearly with the
// number of blocks.
#pragma once

#include <armadillo>
#include <optional>
#include <vector>

namespace imrep {

struct ArrowMatrix {
  struct Block {
    arma::mat diagonal;  // of D
    arma::mat border;    // its rows of E
  };

  std::vector<Block> blocks;
  arma::mat corner;  // F

  arma::vec diagonal() const;
  arma::vec times(const arma::vec& x) const;

  // Becomes diag(factors) times itself times diag(factors).
  void scale(const arma::vec& factors);
};

class ArrowCholesky {
 public:
  // Of the matrix plus diag(shift); empty unless that is positive definite.
  static std::optional<ArrowCholesky> of(const ArrowMatrix& matrix, const arma::vec& shift);

  // Of a matrix that is semidefinite but for rounding, with a diagonal of at most 1.
  static ArrowCholesky with_least_ridge(const ArrowMatrix& matrix);
  static constexpr double least_ridge = 2e-14;

  arma::mat solve(arma::mat rhs) const;

  // A square R with R R' the inverse, as sparse as the matrix.
  arma::mat root_of_inverse() const;

 private:
  // With L L' = D: the blocks hold L^-1 and L^-1 E, and the corner the factor of F - E' D^-1 E.
  ArrowMatrix factor_;
};

}  // namespace imrep
