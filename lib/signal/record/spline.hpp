// Interpolating splines of any degree.
#pragma once

#include <armadillo>

namespace imrep {

inline constexpr arma::uword largest_spline_degree = 25;

// The not-a-knot spline through given points, one per channel. Its knots are the inner sites for
// an odd degree, and lie midway between them for an even one. Past the first and the last site it
// continues its end pieces. It uses only + - * /, so its values are the same on every platform.
class Spline {
 public:
  // `values` has a row per site and a column per channel. Throws invalid_data unless all is finite
  // and the sites increase, and insufficient_data for fewer than degree + 1 sites.
  Spline(const arma::vec& sites, const arma::mat& values, arma::uword degree);

  arma::uword degree() const { return degree_; }
  arma::uword channels() const { return coefficients_.n_cols; }

  // A row per time and a column per channel. At a knot the derivative is that from the right.
  arma::mat operator()(const arma::vec& times, arma::uword derivative = 0) const;

 private:
  arma::uword piece_at(double time) const;

  arma::uword degree_;
  arma::vec knots_;
  arma::mat coefficients_;  // a row per B-spline
};

}  // namespace imrep
