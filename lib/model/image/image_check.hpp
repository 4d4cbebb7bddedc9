// Whether an image, or a reduced state space, has the frequency response that it should.
#pragma once

#include <armadillo>
#include <complex>
#include <string_view>
#include <vector>

#include "model/system/system_scaling.hpp"

namespace imrep {

// The transfer matrix of a state space at points among its poles. Each comparison with it is
// infinite where the other response cannot be evaluated, as where U(s) is singular.
class ResponseCheck {
 public:
  // For what the library computes: many points near the imaginary axis, for scaled.system.
  explicit ResponseCheck(const ScaledSystem& scaled);

  // The largest gap relative to the response at the same point, in the scaled units or the original
  // ones. The argument is in the scaled units.
  double gap(const arma::cube& image) const;
  double gap(const StateSpace& system) const;

  friend double image_mismatch(const arma::cube& image, const StateSpace& system);

 private:
  ResponseCheck(const StateSpace& system, const arma::vec& radii, double angle);

  template <class Response>
  double largest_gap(const Response& response) const;

  std::vector<std::complex<double>> points_;
  std::vector<arma::cx_mat> values_;
  arma::mat units_;  // of each entry of the response
};

// For what a file holds: the largest gap between Y(s) U(s)^-1 and the transfer matrix, relative to
// the peak of the latter, beyond what the rounding of the coefficients explains.
double image_mismatch(const arma::cube& image, const StateSpace& system);

// From here on an image is not that of its state space, even in a file written with few digits.
inline constexpr double clear_image_mismatch = 2e-3;

// The warning with which a file admits that its image is not accurate, so that it still loads.
inline constexpr std::string_view inaccurate_image_code = "inaccurate_image";

}  // namespace imrep
