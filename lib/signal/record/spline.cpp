#include "signal/record/spline.hpp"

#include <algorithm>
#include <array>

#include "base/error.hpp"

namespace imrep {
namespace {

using arma::uword;
using BSplineValues = std::array<double, largest_spline_degree + 1>;

arma::vec not_a_knot_sequence(const arma::vec& sites, uword degree) {
  arma::vec knots(sites.n_elem + degree + 1);
  knots.head(degree + 1).fill(sites.front());
  knots.tail(degree + 1).fill(sites.back());
  for (uword i = degree + 1; i < sites.n_elem; ++i) {
    const uword site = i - (degree + 1) / 2;
    knots[i] = degree % 2 == 1 ? sites[site] : (sites[site - 1] + sites[site]) / 2;
  }
  return knots;
}

// A derivative of the B-splines piece - degree to piece, which are those alive on that piece. The
// Cox-de Boor recurrence raises the degree; each of its last steps differentiates instead.
BSplineValues b_splines(const arma::vec& knots, uword degree, uword piece, double time,
                        uword derivative) {
  BSplineValues values{1};
  for (uword d = 1; d <= degree; ++d) {
    const bool differentiate = d + derivative > degree;
    const auto slope = static_cast<double>(d);
    double carried = 0;
    for (uword i = 0; i < d; ++i) {
      const double left = knots[piece + 1 + i - d];
      const double right = knots[piece + 1 + i];
      const double share = values[i] / (right - left);
      values[i] = carried + share * (differentiate ? -slope : right - time);
      carried = share * (differentiate ? slope : time - left);
    }
    values[d] = carried;
  }
  return values;
}

// Entry (i, j) of the matrix is band(j - i + width, i). A collocation matrix is totally positive,
// so elimination needs no pivots; LAPACK's last bits would depend on the platform.
void solve_collocation(arma::mat& band, uword width, arma::mat& right) {
  const uword size = band.n_cols;
  const auto entry = [&](uword i, uword j) -> double& { return band.at(j + width - i, i); };
  for (uword k = 0; k < size; ++k) {
    const uword end = std::min(size, k + width + 1);
    for (uword i = k + 1; i < end; ++i) {
      const double factor = entry(i, k) / entry(k, k);
      for (uword j = k + 1; factor != 0 && j < end; ++j) {
        entry(i, j) -= factor * entry(k, j);
      }
      for (uword c = 0; c < right.n_cols; ++c) {
        right.at(i, c) -= factor * right.at(k, c);
      }
    }
  }
  for (uword c = 0; c < right.n_cols; ++c) {
    for (uword k = size; k-- > 0;) {
      for (uword j = k + 1; j < std::min(size, k + width + 1); ++j) {
        right.at(k, c) -= entry(k, j) * right.at(j, c);
      }
      right.at(k, c) /= entry(k, k);
    }
  }
}

}  // namespace

Spline::Spline(const arma::vec& sites, const arma::mat& values, uword degree)
    : degree_(degree), coefficients_(values) {
  require(degree <= largest_spline_degree, Status::limit_exceeded, "the spline's degree is ",
          degree, ", past the limit of ", largest_spline_degree);
  require(values.n_rows == sites.n_elem, Status::invalid_argument, "a spline has ", sites.n_elem,
          " points but ", values.n_rows, " rows of values");
  const uword needed = std::max<uword>(degree + 1, 2);
  require(sites.n_elem >= needed, Status::insufficient_data, "a spline of degree ", degree,
          " needs ", needed, " points, and has ", sites.n_elem);
  require(sites.is_finite() && values.is_finite(), Status::invalid_data,
          "the points of a spline hold NaN or Inf");
  require(sites.is_sorted("strictascend"), Status::invalid_data,
          "the times of a spline's points must increase");

  knots_ = not_a_knot_sequence(sites, degree);
  arma::mat band(2 * degree + 1, sites.n_elem);
  for (uword i = 0; i < sites.n_elem; ++i) {
    const uword piece = std::clamp(piece_at(sites[i]), i, i + degree);
    const BSplineValues row = b_splines(knots_, degree, piece, sites[i], 0);
    std::copy_n(row.begin(), degree + 1, band.colptr(i) + piece - i);
  }
  solve_collocation(band, degree, coefficients_);
  require(coefficients_.is_finite(), Status::numerical_failure,
          "the spline overflows: its points are too close, or its values too large");
}

uword Spline::piece_at(double time) const {
  const double* first = knots_.begin() + degree_ + 1;
  return degree_ + (std::upper_bound(first, knots_.begin() + coefficients_.n_rows, time) - first);
}

arma::mat Spline::operator()(const arma::vec& times, uword derivative) const {
  arma::mat result(times.n_elem, channels());
  for (uword k = 0; derivative <= degree_ && k < times.n_elem; ++k) {
    const uword piece = piece_at(times[k]);
    const BSplineValues basis = b_splines(knots_, degree_, piece, times[k], derivative);
    for (uword c = 0; c < channels(); ++c) {
      for (uword i = 0; i <= degree_; ++i) {
        result.at(k, c) += basis[i] * coefficients_.at(piece - degree_ + i, c);
      }
    }
  }
  return result;
}

}  // namespace imrep
