// The half of a Kalman filter that does not depend on the data, on Armadillo's matrices.
#pragma once

#include <armadillo>

#include "control/device/device.hpp"

namespace imrep {

// s[k+1] = transition s[k] + noise' w[k], for white w of unit covariance.
struct RandomMotion {
  RandomMotion() = default;
  RandomMotion(const arma::mat& transition_matrix, const arma::mat& noise_covariance);

  arma::mat transition;
  arma::mat transposed;
  arma::mat noise;  // upper triangular
};

// See device/covariance.h. Only the constructor allocates.
class KalmanCovariance {
 public:
  KalmanCovariance() = default;

  // Output i is readout(i, :) s plus white noise of its own. The state starts as known.
  KalmanCovariance(const arma::mat& readout, arma::vec sensor_variances);

  // Sets the covariance to root' root.
  void assign(const arma::mat& root);

  // Adds independent errors with these standard deviations to the states.
  void widen(const arma::vec& deviations);

  void advance(const RandomMotion& motion);

  double state_variance(arma::uword state) const;

  // Of the error in the output's prediction.
  double variance(arma::uword output);

  // Accounts for a measurement, and returns the state's correction per unit of that error.
  const double* measure(arma::uword output);

 private:
  arma::mat transposed_readout_;
  arma::vec sensor_variances_;
  arma::mat identity_;
  arma::mat diagonal_;
  DeviceMemory memory_;
  device::Covariance covariance_{};
};

// An upper triangular r with r' r = covariance and no negative entry on its diagonal.
arma::mat covariance_root(const arma::mat& covariance);

}  // namespace imrep
