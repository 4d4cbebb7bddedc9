// The damped Gauss-Newton step of nonlinear least squares.
#pragma once

#include <armadillo>

namespace imrep {

// cost(step) = cost - 2 gradient' step + step' hessian step, with a positive semidefinite hessian.
// Scale the unknowns so that a step of length 1 means about the same in each.
class QuadraticModel {
 public:
  QuadraticModel(arma::mat hessian, arma::vec gradient)
      : hessian_(std::move(hessian)), gradient_(std::move(gradient)) {}

  // Levenberg and Marquardt's (hessian + damping I)^-1 gradient.
  arma::vec damped_step(double damping) const;

  // The best step of about that length or less, after Moré and Sorensen.
  arma::vec step_within(double radius) const;

  double predicted_gain(const arma::vec& step) const;

 private:
  // Raises the damping where rounding has left the hessian indefinite.
  arma::mat factor(double& damping) const;

  arma::mat hessian_;
  arma::vec gradient_;
};

// The trust region's radius after a step of that length gained `ratio` times what was predicted.
double next_radius(double radius, double length, double ratio);

}  // namespace imrep
