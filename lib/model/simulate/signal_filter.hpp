// Potter's square-root Kalman filter. Its gains do not depend on the data, so it filters several
// signals at once. It takes the outputs one at a time, so any may be missing.
#pragma once

#include <armadillo>

namespace imrep {

// The motion from sample to sample is the caller's, who applies it to both public matrices.
class SignalFilter {
 public:
  // Output i is readout(i, :) times the state, plus white noise of that variance, which may be 0.
  SignalFilter(const arma::mat& readout, double sensor_variance)
      : readout_(readout.t()), sensor_variance_(sensor_variance), gain_(readout.n_cols) {}

  double output(arma::uword i, arma::uword signal) const;

  // Of the error in that prediction.
  double variance(arma::uword i);

  // Takes in output i of each signal.
  void correct(arma::uword i, const double* measured);

  arma::mat estimates;  // a column per signal
  arma::mat root;       // their error has the covariance root root'

 private:
  arma::mat readout_;  // transposed
  double sensor_variance_;
  arma::vec projection_;  // root' c
  arma::vec gain_;
};

}  // namespace imrep
