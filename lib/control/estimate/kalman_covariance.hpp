// The half of a Kalman filter that does not depend on the data.
#pragma once

#include <armadillo>

namespace imrep {

// s[k+1] = transition s[k] + noise' w[k], for white w of unit covariance.
struct RandomMotion {
  RandomMotion() = default;
  RandomMotion(const arma::mat& transition_matrix, const arma::mat& noise_covariance);

  arma::mat transition;
  arma::mat transposed;
  arma::mat noise;  // upper triangular
};

// Carries a square root of the covariance, which therefore stays positive however vague the start
// and however precise the sensors. Outputs are taken one at a time, so any may be missing. Only the
// constructor allocates.
class KalmanCovariance {
 public:
  KalmanCovariance() = default;

  // Output i is readout(i, :) s plus white noise of its own. The state starts as known.
  KalmanCovariance(const arma::mat& readout, arma::vec sensor_variances);

  // Sets the covariance to root' root, or to zero.
  void assign(const arma::mat& root);
  void clear() { root_.zeros(); }

  // Adds independent errors with these standard deviations to the states.
  void widen(const arma::vec& deviations);

  void advance(const RandomMotion& motion);

  double state_variance(arma::uword state) const;

  // Of the error in the output's prediction.
  double variance(arma::uword output);

  // Accounts for a measurement, and returns the state's correction per unit of that error.
  const arma::vec& measure(arma::uword output);

 private:
  arma::mat transposed_readout_;
  arma::vec sensor_variances_;
  arma::mat root_;  // with rows of zeros below it, as absorb_rows wants them
  arma::mat block_;
  arma::mat triangle_;
  arma::vec projection_;
  arma::vec gain_;

  void absorb_block();
};

// An upper triangular r with r' r = covariance and no negative entry on its diagonal.
arma::mat covariance_root(const arma::mat& covariance);

}  // namespace imrep
