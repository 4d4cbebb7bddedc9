#include "optimise/trust_region.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace imrep {

ArrowCholesky QuadraticModel::factor(double& damping) const {
  constexpr int most_raises = 12;
  double ridge = ArrowCholesky::least_ridge;
  for (int raise = 0; raise < most_raises; ++raise, ridge *= 100) {
    if (auto factor = ArrowCholesky::of(hessian_, damping * damped_ + ridge * (1 - damped_))) {
      return std::move(*factor);
    }
    damping = std::max(100 * damping, 1e-15 * arma::abs(hessian_.diagonal()).max() + 1e-12);
  }
  fail(Status::numerical_failure, "the equations of a fit are not positive definite");
}

arma::vec QuadraticModel::damped_step(double damping) const {
  return factor(damping).solve(gradient_);
}

arma::vec QuadraticModel::step_within(double radius) const {
  constexpr double least_damping = 1e-9;
  constexpr double excess = 1.15;  // the radius is itself a guess
  constexpr int most_rounds = 30;
  double damping = least_damping;
  arma::vec step;
  // Newton's method on 1 / |step|, which is nearly linear in the damping.
  for (int round = 0; round < most_rounds; ++round) {
    const ArrowCholesky cholesky = factor(damping);
    step = cholesky.solve(gradient_);
    const double length = length_of(step);
    if (!(length > excess * radius)) {
      break;
    }
    const arma::vec counted = step % damped_;
    damping +=
        (length / radius - 1) * length * length / arma::dot(counted, cholesky.solve(counted));
  }
  return step;
}

double QuadraticModel::predicted_gain(const arma::vec& step) const {
  return step.is_empty() ? 0 : arma::dot(step, 2 * gradient_ - hessian_.times(step));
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
