#include "model/system/disturbance.hpp"

#include <cmath>
#include <complex>
#include <numbers>

#include "linalg/dense.hpp"
#include "model/system/paths.hpp"
#include "model/system/resolvent.hpp"

namespace imrep {
namespace {

// A drift's double root just inside the circle is found only to the square root of the rounding.
constexpr double unit_circle_slack = 1e-6;
constexpr double covariance_slack = 1e-8;

bool has_roots_in_unit_circle(const arma::mat& a) {
  return a.is_empty() ||
         (a.is_finite() && arma::abs(eigenvalues(a)).max() <= 1 + unit_circle_slack);
}

// Judged at unit diagonal, since the outputs have units of their own.
bool is_covariance_matrix(const arma::mat& matrix) {
  const arma::vec sizes = arma::sqrt(arma::abs(matrix.diag())) + 1e-150;
  const arma::mat unit = matrix / (sizes * sizes.t());
  return unit.is_finite() && arma::abs(unit - unit.t()).max() <= covariance_slack &&
         symmetric_eigen(arma::symmatu(unit)).values.min() >= -covariance_slack;
}

// From the innovations to one output, with only the states that it can see.
StateSpace filter_to_output(const Disturbance& disturbance, uword output) {
  const uword n = disturbance.a.n_rows;
  const uword p = disturbance.covariance.n_rows;
  const arma::mat k = arma::resize(disturbance.k, n, p);
  const arma::mat c = arma::resize(disturbance.c, p, n).eval().row(output);
  const arma::uvec seen = states_reached(disturbance.a.t(), c.t());
  arma::mat direct(1, p, arma::fill::zeros);
  direct[output] = 1;
  return {disturbance.a(seen, seen), k.rows(seen), c.cols(seen), direct};
}

}  // namespace

std::optional<DisturbanceFault> fault_of_disturbance(const Disturbance& disturbance) {
  const auto& [sample_time, a, k, c, covariance] = disturbance;
  if (!(sample_time > 0) || !std::isfinite(sample_time)) {
    return DisturbanceFault{"sample_time", "must be positive"};
  }
  if (!has_roots_in_unit_circle(a)) {
    return DisturbanceFault{"A", "is unstable: it has an eigenvalue outside the unit circle"};
  }
  if (!a.is_empty() && !has_roots_in_unit_circle(a - k * c)) {
    return DisturbanceFault{
        "K", "gives an unstable predictor: A - K C has an eigenvalue outside the unit circle"};
  }
  if (covariance.is_empty() || !is_covariance_matrix(covariance)) {
    return DisturbanceFault{"covariance", "must be symmetric and positive semidefinite"};
  }
  return std::nullopt;
}

std::vector<Disturbance> separate_parts_of(const Disturbance& disturbance) {
  std::vector<Disturbance> parts;
  for (uword i = 0; i < disturbance.covariance.n_rows; ++i) {
    const StateSpace filter = filter_to_output(disturbance, i);
    const arma::mat own = filter.b.col(i);
    if (arma::accu(filter.b != 0) > arma::accu(own != 0)) {
      return {disturbance};
    }
    parts.push_back({disturbance.sample_time, filter.a, own, filter.c,
                     arma::mat{disturbance.covariance(i, i)}});
  }
  return parts;
}

// With the row h of H(z) = I + c (zI - a)^-1 k, the density is h covariance h* sample_time / pi.
arma::mat root_of_sum(const arma::mat& left, const arma::mat& right) {
  arma::mat both = arma::join_rows(left, right);
  if (both.n_cols > both.n_rows && !both.is_empty()) {
    both = triangular_factor(both.t()).t();
  }
  return both.is_empty() ? arma::mat(left.n_rows, 0) : both;
}

// By repeated squaring.
Coasting coasting(const arma::mat& a, const arma::mat& noise_root, std::uint64_t steps) {
  const auto followed_by = [](const Coasting& first, const Coasting& second) {
    return Coasting{second.transition * first.transition,
                    root_of_sum(second.transition * first.noise_root, second.noise_root)};
  };
  Coasting whole{arma::eye(arma::size(a)), arma::mat(a.n_rows, 0)};
  for (Coasting leap{a, noise_root}; steps > 0; steps /= 2) {
    if (steps % 2 == 1) {
      whole = followed_by(whole, leap);
    }
    if (steps > 1) {
      leap = followed_by(leap, leap);
    }
  }
  return whole;
}

arma::vec disturbance_spectrum(const Disturbance& disturbance, uword output,
                               const arma::vec& frequencies) {
  arma::vec density(frequencies.n_elem, arma::fill::value(arma::datum::nan));
  const auto& [sample_time, a, k, c, covariance] = disturbance;
  if (sample_time == 0) {
    return density;
  }
  const Resolvent filter(filter_to_output(disturbance, output));
  for (uword at = 0; at < frequencies.n_elem; ++at) {
    const double angle = frequencies[at] * sample_time;
    if (angle <= std::numbers::pi * (1 + 1e-9)) {
      const arma::cx_mat row = filter.transfer_matrix(std::polar(1.0, angle));
      const arma::mat parts = arma::join_cols(arma::real(row), arma::imag(row));
      const arma::mat weighted = parts * covariance;
      density[at] = row.is_finite() ? arma::dot(weighted, parts) * sample_time / std::numbers::pi
                                    : arma::datum::inf;
    }
  }
  return density;
}

}  // namespace imrep
