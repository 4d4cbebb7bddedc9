// Maximises the likelihood over poles, output directions, dead times and disturbances by a
// trust-region Gauss-Newton method, with the linear parameters projected out.
#pragma once

#include "identify/fit/linear_fit.hpp"

namespace imrep {

struct RefineLimits {
  int steps = 1;
  double tolerance = 0.1;  // a gain in cost that is not worth another step
  // Gives up once the cost falls too slowly to get below this.
  double rival_cost = arma::datum::inf;
};

// A minimisation that can be paused.
class Refinement {
 public:
  Refinement(const FitData& data, Fit start) : data_(&data), fit_(std::move(start)) {}

  void advance(const RefineLimits& limits);
  void stop() { finished_ = true; }
  bool finished() const { return finished_; }
  const Fit& fit() const { return fit_; }

 private:
  double descend(double tolerance);

  const FitData* data_;
  Fit fit_;
  double radius_ = 1;
  bool finished_ = false;
};

}  // namespace imrep
