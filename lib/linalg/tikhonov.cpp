#include "linalg/tikhonov.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "linalg/dense.hpp"

namespace imrep {

arma::mat tikhonov_inverse(const arma::mat& a, double lambda) {
  require(std::isfinite(lambda) && lambda >= 0, Status::invalid_argument,
          "lambda must be finite and not negative, and is ", lambda);
  Svd svd = thin_svd(a);
  const double cut = lambda > 0 ? 0 : std::max(a.n_rows, a.n_cols) * arma::datum::eps;
  for (uword i = 0; i < svd.s.n_elem; ++i) {
    const double s = svd.s(i);
    svd.v.col(i) *= s > cut * svd.s(0) ? 1 / (s + lambda / s) : 0.0;  // s^2 could overflow
  }
  arma::mat inverse = svd.v * svd.u.t();
  require(inverse.is_finite(), Status::numerical_failure, "the Tikhonov inverse overflowed");
  return inverse;
}

}  // namespace imrep
