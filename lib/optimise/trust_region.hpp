// The damped Gauss-Newton step of nonlinear least squares.
#pragma once

#include <armadillo>

#include "linalg/arrow.hpp"

namespace imrep {

// cost(step) = cost - 2 gradient' step + step' hessian step, with a positive semidefinite hessian.
// Scale the unknowns so that a step of length 1 means about the same in each.
class QuadraticModel {
 public:
  QuadraticModel() = default;
  QuadraticModel(arma::mat hessian, arma::vec gradient)
      : hessian_{{}, std::move(hessian)},
        gradient_(std::move(gradient)),
        damped_(gradient_.n_elem, arma::fill::ones) {}

  // Where `damped` is 0 and not 1, an unknown enters linearly: it may move any distance, and does
  // not count in a step's length. Scale those to a diagonal entry of 1.
  QuadraticModel(ArrowMatrix hessian, arma::vec gradient, arma::vec damped)
      : hessian_(std::move(hessian)), gradient_(std::move(gradient)), damped_(std::move(damped)) {}

  // Levenberg and Marquardt's (hessian + damping I)^-1 gradient.
  arma::vec damped_step(double damping) const;

  // The best step of about that length or less, after Moré and Sorensen.
  arma::vec step_within(double radius) const;

  double length_of(const arma::vec& step) const { return arma::norm(step % damped_); }
  double predicted_gain(const arma::vec& step) const;

 private:
  // Raises the damping where rounding has left the hessian indefinite.
  ArrowCholesky factor(double& damping) const;

  ArrowMatrix hessian_;
  arma::vec gradient_;
  arma::vec damped_;
};

// The trust region's radius after a step of that length gained `ratio` times what was predicted.
double next_radius(double radius, double length, double ratio);

}  // namespace imrep
