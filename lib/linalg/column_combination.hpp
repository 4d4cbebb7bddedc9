// A tall, thin block times a small, sparse matrix.
#pragma once

#include <armadillo>

namespace imrep {

// target = base + columns * weights, skipping columns that have no weight; a null base is zero. All
// three blocks have `rows` rows and no padding. The base may be the target.
void combine_columns(arma::uword rows, const double* base, const double* columns,
                     const arma::mat& weights, double* target);

}  // namespace imrep
