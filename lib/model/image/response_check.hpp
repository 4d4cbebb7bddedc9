// Whether an image, or a reduced state space, has the frequency response that it should.
#pragma once

#include <armadillo>
#include <vector>

#include "model/system/system_scaling.hpp"

namespace imrep {

class ResponseCheck {
 public:
  // Samples the response of scaled.system over the range of its poles.
  explicit ResponseCheck(const ScaledSystem& scaled);

  // The largest relative gap, in the scaled units or the original ones; infinite where the response
  // cannot be evaluated. The argument is in the scaled units.
  double gap(const arma::cube& image) const;
  double gap(const StateSpace& system) const;

 private:
  template <class Response>
  double largest_gap(const Response& response) const;

  arma::mat units_;  // of each entry of the response
  std::vector<std::complex<double>> points_;
  std::vector<arma::cx_mat> values_;
};

}  // namespace imrep
