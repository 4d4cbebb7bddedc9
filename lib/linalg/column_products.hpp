// Products of tall, thin blocks. BLAS spends longer packing such operands than multiplying them.
#pragma once

#include <armadillo>

namespace imrep {

// Adds x' x to the upper triangle of `gram`, where x is `count` rows of `block` from `first` on.
// Entries below the diagonal are left undefined.
void add_column_products(const arma::mat& block, arma::uword first, arma::uword count,
                         arma::mat& gram);

// target = base + columns * weights, skipping weights that are zero; a null base is zero. All three
// blocks have `rows` rows and no padding. The base may be the target.
void combine_columns(arma::uword rows, const double* base, const double* columns,
                     const arma::mat& weights, double* target);

}  // namespace imrep
