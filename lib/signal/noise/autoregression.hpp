// The colour of a residual, as an autoregressive model.
#pragma once

#include <armadillo>

namespace imrep {

struct Autoregression {
  arma::vec whitener;     // e[k] = x[k] + sum of whitener[i] x[k - 1 - i] is white
  double innovation = 1;  // var(e) / var(x)

  // 1 + 2 sum of the squared autocorrelations: how many samples tell as much about a variance as
  // one independent sample does.
  double correlation_time() const;

  // Zero where the filter touches a NaN or the start.
  arma::vec whiten(const arma::vec& signal) const;
};

// By Yule-Walker, at the order that the Bayesian information criterion picks. NaN is skipped.
Autoregression autoregression_of(const arma::vec& signal, arma::uword max_order);

}  // namespace imrep
