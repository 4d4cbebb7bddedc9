// By Rodrigues' formula, term j of the kernel is a multiple of derivative j of
// W = (1 - nu)^(alpha + j) (1 + nu)^(beta + j), so one recurrence gives all its derivatives.
#include "signal/differentiate/kernel.hpp"

#include <algorithm>
#include <array>
#include <boost/math/special_functions/beta.hpp>
#include <cmath>
#include <numbers>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "linalg/dense.hpp"

namespace imrep {
namespace {

using InDoublePrecision =
    boost::math::policies::policy<boost::math::policies::promote_double<false>>;
using RodriguesFactors = std::array<double, largest_kernel_degree + limits::derivatives + 2>;

// std::lgamma writes a global.
double log_of_gamma(double x) {
  return boost::math::lgamma(x, InDoublePrecision());
}

// The polynomials q_0 to q_last in W^(n) = (1 - nu)^(a - n) (1 + nu)^(b - n) q_n, where
// W = (1 - nu)^a (1 + nu)^b. Differentiate (1 - nu^2) W' = (b - a - (a + b) nu) W n times.
void rodrigues_factors(double a, double b, double nu, uword last, RodriguesFactors& q) {
  const double bump = (1 - nu) * (1 + nu);
  double before = 0;
  q[0] = 1;
  for (uword n = 0; n < last; ++n) {
    q[n + 1] = (b - a - (a + b - 2.0 * n) * nu) * q[n] - n * (a + b + 1 - n) * bump * before;
    before = q[n];
  }
}

// Ascending, as the eigenvalues of the Jacobi matrix.
arma::vec jacobi_roots(double a, double b, uword degree) {
  arma::mat jacobi(degree, degree);
  jacobi(0, 0) = (b - a) / (a + b + 2);
  for (uword n = 1; n < degree; ++n) {
    const double s = 2.0 * n + a + b;
    const double ratio = n == 1 ? 1 : (n + a + b) / (s - 1);  // 0 / 0 where a + b = -1
    jacobi(n, n) = (b - a) * (b + a) / (s * (s + 2));
    jacobi(n, n - 1) = jacobi(n - 1, n) =
        2 / s * std::sqrt(n * (n + a) * (n + b) * ratio / (s + 1));
  }
  return degree == 1 ? arma::vec{jacobi(0, 0)} : symmetric_eigen(jacobi).values;
}

// The c_j in g = (2 / T) (w / mass of w) sum c_j q_j: q_j(theta) over its mean square under w.
std::vector<double> kernel_coefficients(double a, double b, uword degree, double theta) {
  std::vector<double> coefficients;
  RodriguesFactors q;
  double mass = 1;  // of W, relative to w
  for (uword j = 0; j <= degree; ++j) {
    rodrigues_factors(a + j, b + j, theta, j, q);
    double square = mass;
    for (uword i = 1; i <= j; ++i) {
      square *= i * (a + b + j + i);
    }
    coefficients.push_back(q[j] / square);
    mass *= 4 * (a + j + 1) * (b + j + 1) / ((a + b + 2.0 * j + 2) * (a + b + 2.0 * j + 3));
  }
  return coefficients;
}

}  // namespace

Kernel::Kernel(const KernelShape& shape, double window)
    : alpha_(shape.alpha), beta_(shape.beta), window_(window) {
  require(alpha_ > -1 && beta_ > -1, Status::invalid_argument, "alpha and beta are ", alpha_,
          " and ", beta_, " but must exceed -1");
  require(std::max(alpha_, beta_) <= largest_kernel_exponent, Status::limit_exceeded,
          "alpha or beta is past the limit of ", largest_kernel_exponent);
  require(shape.degree <= largest_kernel_degree, Status::limit_exceeded, "the kernel's degree is ",
          shape.degree, ", past the limit of ", largest_kernel_degree);
  require(window > 0 && std::isnormal(window), Status::invalid_argument, "the window is ", window,
          " but must be positive and finite");
  require(std::isfinite(shape.theta.value_or(0)), Status::invalid_argument, "theta is NaN or Inf");

  const arma::vec roots = jacobi_roots(alpha_, beta_, shape.degree + 1);
  theta_ = shape.theta.value_or(roots.back());
  const bool at_root = std::any_of(roots.begin(), roots.end(),
                                   [&](double root) { return std::abs(root - theta_) < 1e-10; });
  require(at_root || shape.degree > 0, Status::invalid_argument,
          "theta has no effect on a kernel of degree 0; raise the degree");
  exactness_ = shape.degree + (at_root ? 1 : 0);
  log_mass_ = (alpha_ + beta_ + 1) * std::numbers::ln2 + log_of_gamma(alpha_ + 1) +
              log_of_gamma(beta_ + 1) - log_of_gamma(alpha_ + beta_ + 2);
  coefficients_ = kernel_coefficients(alpha_, beta_, shape.degree, theta_);
}

// Near an end g is c t^e, which adds c Gamma(e + 1) / omega^(e + 1) to the gain.
double Kernel::cutoff() const {
  const double exponent = std::min(alpha_, beta_);
  double polynomial = 0;
  for (const double nu : {-1.0, 1.0}) {
    if ((nu > 0 ? alpha_ : beta_) == exponent) {
      double sum = 0;
      RodriguesFactors q;
      for (uword j = 0; j <= degree(); ++j) {
        rodrigues_factors(alpha_ + j, beta_ + j, nu, j, q);
        sum += coefficients_[j] * q[j];
      }
      polynomial = std::max(polynomial, std::abs(sum));
    }
  }
  const double log_gain = std::log(polynomial) + (alpha_ + beta_ + 1) * std::numbers::ln2 -
                          log_mass_ + log_of_gamma(exponent + 1);
  return std::exp(log_gain / (exponent + 1)) / window_;
}

void Kernel::require_derivative(uword derivative) const {
  require(derivative <= limits::derivatives, Status::limit_exceeded, "derivative ", derivative,
          " is past the limit of ", limits::derivatives);
  require(std::min(alpha_, beta_) + 1 > derivative, Status::invalid_argument, "derivative ",
          derivative, " needs alpha and beta above ", derivative - 1, ", but they are ", alpha_,
          " and ", beta_);
}

// Of w over its mass, with both exponents lowered. Either alone may overflow.
double Kernel::log_weight(double fraction, double lowering) const {
  const auto log_power = [](double base, double exponent) {
    return exponent == 0 ? 0 : exponent * std::log(base);
  };
  return log_power(2 * fraction, alpha_ - lowering) +
         log_power(2 - 2 * fraction, beta_ - lowering) - log_mass_;
}

void Kernel::evaluate(double fraction, std::span<double> derivatives) const {
  const uword count = derivatives.size();
  std::fill(derivatives.begin(), derivatives.end(), 0.0);
  const double bump = 4 * fraction * (1 - fraction);
  double weight = std::exp(log_weight(fraction, count - 1.0));
  if (count == 0 || weight == 0) {
    return;
  }
  require_derivative(count - 1);
  RodriguesFactors q;
  for (uword j = 0; j <= degree(); ++j) {
    rodrigues_factors(alpha_ + j, beta_ + j, 1 - 2 * fraction, j + count - 1, q);
    for (uword k = 0; k < count; ++k) {
      derivatives[k] += coefficients_[j] * q[j + k];
    }
  }
  for (uword k = count; k-- > 0;) {
    derivatives[k] *= weight;
    weight = std::isinf(weight) ? std::exp(log_weight(fraction, k - 1.0)) : weight * bump;
  }
  double rate = 2 / window_;
  for (double& derivative : derivatives) {
    derivative *= rate;
    rate *= -2 / window_;
  }
}

double Kernel::step_response(double fraction) const {
  if (fraction <= 0 || fraction >= 1) {
    return fraction <= 0 ? 0 : 1;
  }
  double sum = 0;
  RodriguesFactors q;
  for (uword j = 1; j <= degree(); ++j) {
    rodrigues_factors(alpha_ + j, beta_ + j, 1 - 2 * fraction, j - 1, q);
    sum += coefficients_[j] * q[j - 1];
  }
  return boost::math::ibeta(alpha_ + 1, beta_ + 1, fraction, InDoublePrecision()) -
         std::exp(log_weight(fraction, -1)) * sum;
}

}  // namespace imrep
