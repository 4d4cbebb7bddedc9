// Scaling of rows and columns, so that one tolerance fits a pencil in any units.
#pragma once

#include <armadillo>

#include "pencil/pencil.hpp"

namespace imrep {

// pencil = diag(row_scales) (s e - a) diag(column_scales). The scales are powers of two.
struct BalancedPencil {
  Pencil pencil;
  arma::vec row_scales;
  arma::vec column_scales;
};

// The sizes of entries, each relative to the largest of its own matrix.
struct EntrySizes {
  explicit EntrySizes(const Pencil& pencil);

  arma::vec of_rows;  // the largest in each
  arma::vec of_columns;
  double smallest = 1;  // of those that are not zero
  bool has_zeros = false;
};

// Gives the entries that are not zero a like mean square in every row and column, with E and A
// weighted alike. A well scaled pencil is left as it is.
BalancedPencil balance(Pencil pencil);
BalancedPencil balance(Pencil pencil, const EntrySizes& sizes);

BalancedPencil unbalanced(Pencil pencil);

}  // namespace imrep
