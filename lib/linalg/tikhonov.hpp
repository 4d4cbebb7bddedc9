#pragma once

#include <armadillo>

namespace imrep {

// v diag(s / (s^2 + lambda)) u' for a = u diag(s) v', as in Section 4.2 of the paper. With lambda =
// 0 it is the pseudo-inverse, in which singular values under max(rows, columns) eps s(0) count as
// zero.
arma::mat tikhonov_inverse(const arma::mat& a, double lambda);

}  // namespace imrep
