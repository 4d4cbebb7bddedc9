#pragma once

#include <armadillo>
#include <vector>

namespace imrep {

// s e - a, of any shape.
struct Pencil {
  arma::mat e;
  arma::mat a;

  arma::uword rows() const { return a.n_rows; }
  arma::uword columns() const { return a.n_cols; }
};

// Kronecker indices or sizes of Jordan blocks, ascending.
using Indices = std::vector<arma::uword>;

// The transpose about the antidiagonal. It exchanges the right and the left structure, and keeps
// an upper triangular matrix upper triangular.
arma::mat pertranspose(const arma::mat& a);
Pencil pertranspose(const Pencil& pencil);

// A copy of a block, which may be empty.
arma::mat block_of(const arma::mat& a, arma::uword row, arma::uword column, arma::SizeMat size);
Pencil block_of(const Pencil& pencil, arma::uword row, arma::uword column, arma::SizeMat size);

}  // namespace imrep
