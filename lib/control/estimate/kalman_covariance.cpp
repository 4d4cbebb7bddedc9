#include "control/estimate/kalman_covariance.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/dense.hpp"
#include "linalg/jet_kernels.hpp"
#include "linalg/matrix_vector.hpp"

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
      root_(padded_length(readout.n_cols), readout.n_cols),
      block_(arma::size(root_)),
      triangle_(readout.n_cols, readout.n_cols),
      projection_(root_.n_rows),
      gain_(readout.n_cols) {}

void KalmanCovariance::assign(const arma::mat& root) {
  for (uword j = 0; j < root.n_cols; ++j) {
    std::copy_n(root.colptr(j), root.n_rows, root_.colptr(j));
  }
}

void KalmanCovariance::absorb_block() {
  absorb_rows(
      {triangle_.memptr(), triangle_.n_cols, block_.memptr(), block_.n_rows, block_.n_rows});
  assign(triangle_);
}

void KalmanCovariance::widen(const arma::vec& deviations) {
  std::copy(root_.begin(), root_.end(), block_.begin());
  triangle_.zeros();
  for (uword i = 0; i < deviations.n_elem; ++i) {
    triangle_.at(i, i) = deviations[i];
  }
  absorb_block();
}

void KalmanCovariance::advance(const RandomMotion& motion) {
  for (uword j = 0; j < root_.n_cols; ++j) {
    set_product(root_, motion.transposed.colptr(j), block_.colptr(j));
  }
  std::copy(motion.noise.begin(), motion.noise.end(), triangle_.begin());
  absorb_block();
}

double KalmanCovariance::state_variance(uword state) const {
  return inner_product(root_.colptr(state), root_.colptr(state), root_.n_rows);
}

double KalmanCovariance::variance(uword output) {
  set_product(root_, transposed_readout_.colptr(output), projection_.memptr());
  return inner_product(projection_.memptr(), projection_.memptr(), projection_.n_elem) +
         sensor_variances_[output];
}

// Potter's update: root -= f gain' / (1 + sqrt(r / variance)), with f = root c'.
const arma::vec& KalmanCovariance::measure(uword output) {
  const double total = variance(output);
  const double share = 1 / (1 + std::sqrt(sensor_variances_[output] / total));
  for (uword j = 0; j < root_.n_cols; ++j) {
    gain_[j] = inner_product(root_.colptr(j), projection_.memptr(), root_.n_rows) / total;
    add_multiple(-share * gain_[j], projection_.memptr(), root_.colptr(j), root_.n_rows);
  }
  return gain_;
}

}  // namespace imrep
