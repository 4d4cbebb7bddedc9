#pragma once

#include <armadillo>

namespace imrep {

// The columns of a v are orthogonal, and their lengths are s, descending, and then zero.
struct ColumnSvd {
  arma::vec s;  // min(rows, columns) of them
  arma::mat v;  // square
};

// For finite entries of at most about 1. A narrow matrix takes Jacobi rotations, which leave
// columns that share no row exactly apart; a wide one takes Householder QR, and the SVD of the
// triangle.
ColumnSvd column_svd(arma::mat a);

}  // namespace imrep
