// Scaling of rows and columns, so that one tolerance fits a pencil in any units.
#pragma once

#include <armadillo>
#include <optional>

#include "pencil/pencil.hpp"

namespace imrep {

// pencil = diag(row_scales) (s e - a) diag(column_scales). The scales are powers of two.
struct BalancedPencil {
  Pencil pencil;
  arma::vec row_scales;
  arma::vec column_scales;
  arma::uword cleared = 0;  // entries that were set to zero as noise
};

// Gives the entries that are not zero a like mean square in every row and column, with E and A
// weighted alike. A well scaled pencil is left as it is. Entries under `noise` times the largest of
// their row or column (by default, at rounding level) are cleared unless scaling explains them.
BalancedPencil balance(Pencil pencil, std::optional<double> noise = {});

BalancedPencil unbalanced(Pencil pencil);

}  // namespace imrep
