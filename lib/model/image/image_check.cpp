#include "model/image/image_check.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <limits>

#include "base/error.hpp"
#include "linalg/dense.hpp"
#include "model/system/state_scaling.hpp"
#include "model/system/stiffness.hpp"

namespace imrep {
namespace {

// Of the rays that hold the points, in radians. Both stay clear of stable poles, and neither is an
// angle that an unstable one is likely to have exactly.
constexpr double strict_check_angle = 1.5;
constexpr double file_check_angle = 1.1;

arma::cx_mat complex_copy(const arma::mat& a) {
  return arma::conv_to<arma::cx_mat>::from(a);
}

// By LU: a Schur form would move each slow pole by the rounding of the fastest.
arma::cx_mat state_space_response(const StateSpace& system, std::complex<double> s) {
  arma::cx_mat shifted = complex_copy(-system.a);
  shifted.diag() += s;
  return complex_copy(system.c) * imrep::solve(shifted, complex_copy(system.b)) +
         complex_copy(system.d);
}

// M(s), and the sum of the magnitudes of its terms, both times one power of two per column, which
// keeps the powers of s from overflowing.
class ImageValue {
 public:
  ImageValue(const arma::cube& image, std::complex<double> s)
      : value_(image.n_rows, image.n_cols), terms_(image.n_rows, image.n_cols) {
    const int octave = std::ilogb(std::abs(s));
    const std::complex<double> z = s / std::ldexp(1.0, octave);
    const auto degree = static_cast<int>(image.n_slices) - 1;
    for (uword j = 0; j < image.n_cols; ++j) {
      int largest = INT_MIN / 2;
      for (int k = 0; k <= degree; ++k) {
        for (uword i = 0; i < image.n_rows; ++i) {
          if (image.at(i, j, k) != 0) {
            largest = std::max(largest, std::ilogb(image.at(i, j, k)) + k * octave);
          }
        }
      }
      for (int k = degree; k >= 0; --k) {
        for (uword i = 0; i < image.n_rows; ++i) {
          const double coefficient = std::ldexp(image.at(i, j, k), k * octave - largest);
          value_.at(i, j) = value_.at(i, j) * z + coefficient;
          terms_.at(i, j) = terms_.at(i, j) * std::abs(z) + std::abs(coefficient);
        }
      }
    }
  }

  // Y(s) U(s)^-1
  arma::cx_mat response() const { return over_inputs(value_.tail_rows(outputs())); }

  // Of each entry of that response, to relative errors in the coefficients.
  arma::mat sensitivity(const arma::cx_mat& transfer) const {
    const uword m = value_.n_cols;
    const arma::mat inverse = arma::abs(over_inputs(arma::eye<arma::cx_mat>(m, m)));
    return (terms_.tail_rows(outputs()) + arma::abs(transfer) * terms_.head_rows(m)) * inverse;
  }

 private:
  uword outputs() const { return value_.n_rows - value_.n_cols; }

  arma::cx_mat over_inputs(const arma::cx_mat& rows) const {
    return imrep::solve(arma::cx_mat(value_.head_rows(value_.n_cols).st()), arma::cx_mat(rows.st()))
        .st();
  }

  arma::cx_mat value_;
  arma::mat terms_;
};

// From below the slowest pole to just above the fastest, which scaling has brought to about 1.
arma::vec strict_check_radii(const StateSpace& scaled) {
  const double slowest = is_stiff(scaled.a) ? 0 : slowest_sure_pole;
  constexpr uword points = 16;
  double lowest = 0.1;
  for (const double speed : arma::vec(arma::abs(eigenvalues(scaled.a)))) {
    lowest = speed > slowest ? std::min(lowest, speed / 3) : lowest;
  }
  return arma::logspace(std::log10(lowest), 0.1, points);
}

// These decide which files load, so they must stay as they are.
arma::vec file_check_radii(const StateSpace& system) {
  constexpr double widest_band = 1e4;
  constexpr uword points = 7;
  const arma::vec speeds = arma::abs(eigenvalues(system.a));
  const double fastest = speeds.is_empty() || speeds.max() == 0 ? 1 : speeds.max();
  const double slowest = std::max(speeds.is_empty() ? 1 : speeds.min(), fastest / widest_band);
  arma::vec radii = arma::logspace(std::log10(slowest / 3), std::log10(fastest * 2), points);
  require(std::isnormal(radii.front()) && std::isnormal(radii.back()), Status::numerical_failure,
          "the poles leave the range of double");
  return radii;
}

}  // namespace

ResponseCheck::ResponseCheck(const StateSpace& system, const arma::vec& radii, double angle) {
  for (const double radius : radii) {
    points_.push_back(std::polar(radius, angle));
    values_.push_back(state_space_response(system, points_.back()));
  }
}

ResponseCheck::ResponseCheck(const ScaledSystem& scaled)
    : ResponseCheck(scaled.system, strict_check_radii(scaled.system), strict_check_angle) {
  units_ = scaled.outputs * (1 / scaled.inputs.t());
}

template <class Response>
double ResponseCheck::largest_gap(const Response& response) const try {
  arma::mat gaps(points_.size(), 2);
  arma::mat sizes(points_.size(), 2);
  for (uword k = 0; k < points_.size(); ++k) {
    const arma::mat gap = arma::abs(response(points_[k]) - values_[k]);
    require_finite(gap, "the response");
    const arma::mat size = arma::abs(values_[k]);
    gaps.row(k) = {gap.max(), arma::mat(gap % units_).max()};
    sizes.row(k) = {size.max(), arma::mat(size % units_).max()};
  }
  // Far down the roll-off, the state space's own response is mostly rounding.
  constexpr double deepest_roll_off = 1e-3;
  sizes.each_row() += deepest_roll_off * arma::max(sizes) + std::numeric_limits<double>::min();
  return arma::mat(gaps / sizes).max();
} catch (const Error&) {
  return arma::datum::inf;
}

double ResponseCheck::gap(const arma::cube& image) const {
  return image.is_finite()
             ? largest_gap([&](std::complex<double> s) { return ImageValue(image, s).response(); })
             : arma::datum::inf;
}

double ResponseCheck::gap(const StateSpace& system) const {
  return largest_gap([&](std::complex<double> s) { return state_space_response(system, s); });
}

double image_mismatch(const arma::cube& image, const StateSpace& system) {
  constexpr double coefficient_error = 1e-10;
  const StateSpace balanced = scale_states(system).system;
  const arma::vec radii = file_check_radii(balanced);
  arma::mat peak(arma::size(system.d), arma::fill::zeros);
  arma::mat gap = peak;
  try {
    require(image.is_finite(), Status::numerical_failure, "the image holds NaN or Inf");
    const ResponseCheck check(balanced, radii, file_check_angle);
    for (uword k = 0; k < radii.n_elem; ++k) {
      const ImageValue at(image, check.points_[k]);
      const arma::cx_mat& transfer = check.values_[k];
      const arma::mat here =
          arma::abs(at.response() - transfer) - coefficient_error * at.sensitivity(transfer);
      require_finite(here, "the image");
      peak = arma::max(peak, arma::abs(transfer));
      gap = arma::max(gap, here);
    }
  } catch (const Error&) {
    return arma::datum::inf;
  }
  // An entry that is nearly zero is measured against its row and column.
  const arma::rowvec input_sizes = column_divisors(peak);
  peak.each_row() /= input_sizes;
  return arma::mat(gap / (column_divisors(peak.t()).t() * input_sizes)).max();
}

}  // namespace imrep
