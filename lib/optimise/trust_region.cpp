#include "optimise/trust_region.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "linalg/semidefinite.hpp"

namespace imrep {

arma::mat QuadraticModel::factor(double& damping) const {
  constexpr int most_raises = 12;
  for (int raise = 0; raise < most_raises; ++raise) {
    if (std::optional<arma::mat> lower = shifted_cholesky(hessian_, damping)) {
      return std::move(*lower);
    }
    damping = std::max(100 * damping, 1e-15 * arma::abs(hessian_.diag()).max() + 1e-12);
  }
  fail(Status::numerical_failure, "the equations of a fit are not positive definite");
}

arma::vec QuadraticModel::damped_step(double damping) const {
  return solve_with_cholesky(factor(damping), gradient_);
}

arma::vec QuadraticModel::step_within(double radius) const {
  constexpr double least_damping = 1e-9;
  constexpr double excess = 1.15;  // the radius is itself a guess
  constexpr int most_rounds = 30;
  double damping = least_damping;
  arma::vec step;
  // Newton's method on 1 / |step|, which is nearly linear in the damping.
  for (int round = 0; round < most_rounds; ++round) {
    const arma::mat lower = factor(damping);
    step = solve_with_cholesky(lower, gradient_);
    const double length = arma::norm(step);
    if (!(length > excess * radius)) {
      break;
    }
    damping +=
        (length / radius - 1) * length * length / arma::dot(step, solve_with_cholesky(lower, step));
  }
  return step;
}

double QuadraticModel::predicted_gain(const arma::vec& step) const {
  return step.is_empty() ? 0 : arma::dot(step, 2 * gradient_ - hessian_ * step);
}

double next_radius(double radius, double length, double ratio) {
  constexpr double poor = 0.25;
  constexpr double good = 0.6;
  if (!(ratio >= poor)) {
    return length * (ratio > 0 ? 0.5 : 0.25);
  }
  return ratio > good ? std::max(radius, 2 * length) : radius;
}

}  // namespace imrep
