#include "model/image/response_check.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "linalg/dense.hpp"
#include "linalg/polynomial.hpp"

namespace imrep {
namespace {

arma::cx_mat complex_copy(const arma::mat& a) {
  return arma::conv_to<arma::cx_mat>::from(a);
}

arma::cx_mat state_space_response(const StateSpace& system, std::complex<double> s) {
  arma::cx_mat shifted = complex_copy(-system.a);
  shifted.diag() += s;
  return complex_copy(system.c) * imrep::solve(shifted, complex_copy(system.b)) +
         complex_copy(system.d);
}

}  // namespace

ResponseCheck::ResponseCheck(const ScaledSystem& scaled)
    : units_(scaled.outputs * (1 / scaled.inputs.t())) {
  constexpr double slowest = 1e-6;  // slower poles pass for integrators
  const arma::vec speeds = arma::abs(eigenvalues(scaled.system.a));
  double lowest = 0.1;
  for (const double speed : speeds) {
    lowest = speed > slowest ? std::min(lowest, speed / 3) : lowest;
  }
  // Off the imaginary axis, and at no angle that a pole is likely to have exactly.
  const std::complex<double> direction = std::polar(1.0, 1.5);
  for (const double size : arma::logspace(std::log10(lowest), 0.1, 16)) {
    points_.push_back(size * direction);
    values_.push_back(state_space_response(scaled.system, points_.back()));
  }
}

template <class Response>
double ResponseCheck::largest_gap(const Response& response) const {
  arma::mat gaps(points_.size(), 2);
  arma::mat sizes(points_.size(), 2);
  for (uword k = 0; k < points_.size(); ++k) {
    arma::mat gap;
    try {
      gap = arma::abs(response(points_[k]) - values_[k]);
    } catch (const Error&) {
      return arma::datum::inf;  // a singular U(s)
    }
    if (!gap.is_finite()) {
      return arma::datum::inf;
    }
    const arma::mat size = arma::abs(values_[k]);
    gaps.row(k) = {gap.max(), arma::mat(gap % units_).max()};
    sizes.row(k) = {size.max(), arma::mat(size % units_).max()};
  }
  // Far down the roll-off, the state space's own response is mostly rounding.
  sizes.each_row() += 1e-3 * arma::max(sizes) + std::numeric_limits<double>::min();
  return arma::mat(gaps / sizes).max();
}

double ResponseCheck::gap(const arma::cube& image) const {
  return largest_gap([&](std::complex<double> s) -> arma::cx_mat {
    const arma::cx_mat value = polynomial_value(image, s).st();
    return imrep::solve(arma::cx_mat(value.head_cols(image.n_cols)),
                        arma::cx_mat(value.tail_cols(image.n_rows - image.n_cols)))
        .st();
  });
}

double ResponseCheck::gap(const StateSpace& system) const {
  return largest_gap([&](std::complex<double> s) { return state_space_response(system, s); });
}

}  // namespace imrep
