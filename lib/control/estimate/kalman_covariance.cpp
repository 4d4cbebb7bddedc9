#include "control/estimate/kalman_covariance.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/dense.hpp"

namespace imrep {

arma::mat covariance_root(const arma::mat& covariance) {
  const uword n = covariance.n_rows;
  arma::vec sizes(n);
  for (uword i = 0; i < n; ++i) {
    sizes[i] = std::sqrt(std::max(covariance(i, i), 0.0));
  }
  arma::mat correlation(n, n);
  for (uword j = 0; j < n; ++j) {
    for (uword i = 0; i < n; ++i) {
      if (sizes[i] > 0 && sizes[j] > 0) {
        correlation(i, j) = (covariance(i, j) + covariance(j, i)) / 2 / sizes[i] / sizes[j];
      }
    }
  }
  const SymmetricEigen modes = symmetric_eigen(correlation);
  arma::mat root(n, n);
  for (uword j = 0; j < n; ++j) {
    for (uword i = 0; i < n; ++i) {
      root(i, j) = std::sqrt(std::max(modes.values[i], 0.0)) * modes.vectors(j, i) * sizes[j];
    }
  }
  root = triangular_factor(root);
  for (uword i = 0; i < n; ++i) {
    root.row(i) *= root(i, i) < 0 ? -1 : 1;
  }
  return root;
}

RandomMotion::RandomMotion(const arma::mat& transition_matrix, const arma::mat& noise_covariance)
    : transition(transition_matrix),
      transposed(transition_matrix.t()),
      noise(covariance_root(noise_covariance)) {}

KalmanCovariance::KalmanCovariance(const arma::mat& readout, arma::vec sensor_variances)
    : transposed_readout_(readout.t()),
      sensor_variances_(std::move(sensor_variances)),
      identity_(readout.n_cols, readout.n_cols, arma::fill::eye),
      diagonal_(readout.n_cols, readout.n_cols) {
  memory_.allocate(
      [&](device::Pool* pool) { covariance_lay_out(&covariance_, readout.n_cols, pool); });
}

void KalmanCovariance::assign(const arma::mat& root) {
  std::copy(root.begin(), root.end(), covariance_.root);
}

void KalmanCovariance::widen(const arma::vec& deviations) {
  for (uword i = 0; i < deviations.n_elem; ++i) {
    diagonal_.at(i, i) = deviations[i];
  }
  covariance_advance(&covariance_, identity_.memptr(), diagonal_.memptr());
}

void KalmanCovariance::advance(const RandomMotion& motion) {
  covariance_advance(&covariance_, motion.transposed.memptr(), motion.noise.memptr());
}

double KalmanCovariance::state_variance(uword state) const {
  const double* column = covariance_.root + state * covariance_.size;
  return device::dot_product(covariance_.size, column, column);
}

double KalmanCovariance::variance(uword output) {
  return covariance_variance(&covariance_, transposed_readout_.colptr(output),
                             sensor_variances_[output]);
}

const double* KalmanCovariance::measure(uword output) {
  covariance_measure(&covariance_, transposed_readout_.colptr(output), sensor_variances_[output]);
  return covariance_.gain;
}

}  // namespace imrep
