// The kernel of an algebraic differentiator. With nu = 1 - 2 t / T, the weight
// w = (1 - nu)^alpha (1 + nu)^beta and its Jacobi polynomials P_j,
//
//   g(t) = (2 / T) w(nu) sum_{j <= N} P_j(theta) P_j(nu) / |P_j|^2,   0 <= t <= T,
//
// and the convolution of g^(k) with a signal estimates its derivative k, delay() ago. These are
// equations (24), (27) and (26) of the paper.
#pragma once

#include <armadillo>
#include <optional>
#include <span>
#include <vector>

namespace imrep {

inline constexpr arma::uword largest_kernel_degree = 20;
inline constexpr double largest_kernel_exponent = 1e6;

struct KernelShape {
  double alpha = 0;             // the exponent at the newest end of the window
  double beta = 0;              // and at the oldest
  arma::uword degree = 0;       // N
  std::optional<double> theta;  // by default the largest root of P_{N+1}
};

class Kernel {
 public:
  // Throws invalid_argument unless alpha, beta > -1 and the window is positive.
  Kernel(const KernelShape& shape, double window);

  double alpha() const { return alpha_; }
  double beta() const { return beta_; }
  arma::uword degree() const { return coefficients_.size() - 1; }
  double theta() const { return theta_; }
  double window() const { return window_; }
  double delay() const { return (1 - theta_) / 2 * window_; }

  // Where the asymptote of the gain, (cutoff / omega)^(1 + min(alpha, beta)), passes 1.
  double cutoff() const;

  // Derivative k is exact for polynomials of degree k + exactness(): N, or N + 1 where theta is a
  // root of P_{N+1}.
  arma::uword exactness() const { return exactness_; }

  // Throws invalid_argument unless alpha, beta > derivative - 1, which the estimate needs.
  void require_derivative(arma::uword derivative) const;

  // g, g', ... at t = fraction * T, for 0 <= fraction <= 1. Derivatives past alpha or beta are
  // infinite at that end.
  void evaluate(double fraction, std::span<double> derivatives) const;

  // The integral of g up to t = fraction * T, for any fraction.
  double step_response(double fraction) const;

 private:
  double log_weight(double fraction, double lowering) const;

  double alpha_;
  double beta_;
  double theta_;
  double window_;
  double log_mass_;  // of w
  arma::uword exactness_;
  std::vector<double> coefficients_;
};

}  // namespace imrep
