#include "control/estimate/disturbance_motion.hpp"

#include <cmath>

#include "control/estimate/kalman_covariance.hpp"
#include "linalg/dense.hpp"
#include "model/system/discretisation.hpp"
#include "model/system/disturbance.hpp"

namespace imrep {
namespace {

// log a = 2 (w + w^3 / 3 + ...) with w = (a + I)^-1 (a - I), for eigenvalues right of the axis.
arma::mat gregory_logarithm(const arma::mat& a) {
  constexpr int most_terms = 5000;
  const arma::mat identity = arma::eye(arma::size(a));
  arma::mat power = imrep::solve(arma::mat(a + identity), arma::mat(a - identity));
  const arma::mat square = power * power;
  arma::mat sum(arma::size(a));
  for (int k = 0; k < most_terms && !power.is_zero(arma::datum::eps * arma::datum::eps); ++k) {
    sum += power * (2.0 / (2 * k + 1));
    power = power * square;
  }
  return sum;
}

}  // namespace

Disturbance noise_and_walk(const arma::vec& noise, const arma::vec& walk, double step) {
  const uword p = noise.n_elem;
  Disturbance disturbance{step, arma::eye(p, p), arma::mat(p, p), arma::eye(p, p), arma::mat(p, p)};
  for (uword i = 0; i < p; ++i) {
    const double predicted = walk[i] * (walk[i] + std::hypot(walk[i], 2 * noise[i])) / 2;
    disturbance.covariance(i, i) = predicted + noise[i] * noise[i];
    disturbance.k(i, i) = predicted / disturbance.covariance(i, i);
  }
  return disturbance;
}

Disturbance disturbance_for(const Model& model, const NoiseRequest& request, double step) {
  if (model.disturbance.sample_time > 0 && !request.given()) {
    return model.disturbance;
  }
  arma::vec noise = request.noise;
  if (noise.is_empty()) {
    noise = model.origin.noise;
    noise.resize(model.system.outputs());
    noise.transform([](double size) { return size > 0 ? size : 1; });
  }
  constexpr double walk_per_noise = 0.1;
  const arma::vec walk = request.drift.is_empty() ? arma::vec(noise * walk_per_noise)
                                                  : arma::vec(request.drift * std::sqrt(step));
  return noise_and_walk(noise, walk, step);
}

Disturbance amplified(Disturbance disturbance, const arma::vec& factors) {
  for (uword i = 0; i < factors.n_elem; ++i) {
    disturbance.covariance.row(i) *= factors[i];
    disturbance.covariance.col(i) *= factors[i];
    if (!disturbance.a.is_empty()) {
      disturbance.c.row(i) *= factors[i];
      disturbance.k.col(i) /= factors[i];
    }
  }
  return disturbance;
}

DisturbanceMotion::DisturbanceMotion(Disturbance disturbance)
    : disturbance_(std::move(disturbance)) {
  const uword states = disturbance_.a.n_rows;
  disturbance_.k.resize(states, disturbance_.covariance.n_rows);
  disturbance_.c.resize(disturbance_.covariance.n_rows, states);
  modes_ = split_by_real_part(disturbance_.a, 0.05, 0.25);
  logarithm_ = gregory_logarithm(modes_.upper.block);
}

arma::mat DisturbanceMotion::fractional_power(double fraction) const {
  if (fraction == 0 || disturbance_.a.is_empty()) {
    return arma::eye(arma::size(disturbance_.a));
  }
  arma::mat line = modes_.lower.block * fraction;
  line.diag() += 1 - fraction;
  const arma::mat fast = modes_.lower.right * line * modes_.lower.left;
  const arma::mat slow =
      modes_.upper.right * exponential(logarithm_ * fraction) * modes_.upper.left;
  return fast + slow;
}

DisturbanceStep DisturbanceMotion::over(double interval) const {
  const arma::mat& a = disturbance_.a;
  const arma::mat& k = disturbance_.k;
  const auto [whole, fraction] = split_delay(interval, disturbance_.sample_time);
  const arma::mat each = k * disturbance_.covariance * k.t();
  const arma::mat partial = fractional_power(fraction);
  if (whole == 0) {
    return {partial, k * fraction, each * (fraction * (1 - fraction))};
  }
  const Coasting rest = coasting(a, k * covariance_root(disturbance_.covariance).t(), whole - 1);
  const arma::mat later = partial * rest.transition;
  const arma::mat gathered = partial * rest.noise_root;
  arma::mat added = gathered * gathered.t();
  added += each * fraction;
  return {later * a, later * k, added};
}

}  // namespace imrep
