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

  double score(const Fit& fit) const;  // lower is better

  double state_penalty() const;        // of one more real pole
  double disturbance_penalty() const;  // of one more pole and zero in a disturbance

  // What Wald's statistic of a section must pass for the inputs to count as driving it.
  double drive_threshold(const Section& section) const;

  double mode_penalty(const Mode& mode, const Structure& structure) const;

  // No real plant is in the set of models, so a long record would buy ever more states. From now
  // on, where `fit` shows that, a state must explain a share of the innovations or of the free run.
  // The misfit may also be `evident` from other fits.
  void allow_for_misfit(const Fit& fit, bool has_disturbance, bool evident = false);
  double misfit() const { return misfit_; }

  // What lies within 2.5 standard errors of zero is taken to be zero.
  static constexpr double significant = 6;

  // The error variance of a free run that fits to 90%.
  static constexpr double good_free_run = 0.1 * 0.1;

 private:
  double penalty(const Fit& fit) const;
  double lasting_penalty(double decay) const;
  double sharpness_penalty(const Mode& mode, const Structure& structure) const;

  const FitData* data_;
  Hold likely_hold_;
  double choice_;
  double misfit_ = 0;       // in units of score, for each state
  double instability_ = 0;  // beyond that of the search
};

}  // namespace imrep
