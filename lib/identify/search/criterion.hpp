// The information criterion by which structures compare: -2 log likelihood plus a penalty.
#pragma once

#include <armadillo>

#include "identify/fit/linear_fit.hpp"

namespace imrep {

// Akaike's 2 for each parameter that is fitted, and log N for each choice that is searched for: the
// best of N frequencies or dead times explains about that much of pure noise.
class Criterion {
 public:
  Criterion(const FitData& data, Hold likely_hold);

  double score(const Fit& fit) const { return fit.cost + penalty(fit); }  // lower is better

  double state_penalty() const;        // of one more real pole
  double disturbance_penalty() const;  // of one more pole and zero in a disturbance
  double drive_threshold() const;      // which Wald's statistic of a mode that is driven passes

  // No real plant is in the set of models, and no real disturbance is stationary and Gaussian, so a
  // long record would buy ever more states. From now on a state must explain more of the variance
  // than the evident nonlinearity does, and more again if it lasts as long as a drift.
  void demand_relevance(double nonlinear_share);

  // What lies within 2.5 standard errors of zero is taken to be zero.
  static constexpr double significant = 6;

 private:
  double penalty(const Fit& fit) const;
  double sharpness_penalty(const Mode& mode, const Structure& structure) const;
  double relevance_penalty(const Mode& mode) const;

  const FitData* data_;
  Hold likely_hold_;
  double choice_;
  double least_share_ = 0;
  double lasting_share_ = 0;
};

}  // namespace imrep
