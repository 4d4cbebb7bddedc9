#pragma once

#include <armadillo>

namespace imrep {

// The polynomials q_0, q_1, ... that are orthonormal over weighted nodes of about [-1, 1], by
// Arnoldi's process. They are to samples what the Jacobi polynomials are to the whole window.
class LocalBasis {
 public:
  LocalBasis() = default;
  LocalBasis(const arma::vec& nodes, const arma::vec& weights, arma::uword degree);

  // False where too few nodes carry weight. Nothing else may then be called.
  bool complete() const { return complete_; }

  // Of every q_j at one point.
  arma::vec derivatives_at(double point, arma::uword derivative) const;

  // The c of the polynomial sum c_j q_j that fits values at the nodes by weighted least squares.
  arma::vec coefficients(const double* values) const;

  // The taps h with sum_i h_i q_j(node_i) = moments_j and the least sum h_i^2 / weight_i.
  arma::vec taps_with(const arma::vec& moments) const;

  // Those sums for given taps.
  arma::vec moments_of(const arma::vec& taps) const;

 private:
  arma::vec nodes_;
  arma::vec root_weights_;
  arma::mat columns_;     // q_j at the nodes, times root_weights_
  arma::mat recurrence_;  // x q_(j-1) = sum_i recurrence_(i, j) q_i, and 1 = recurrence_(0, 0) q_0
  bool complete_ = false;
};

}  // namespace imrep
