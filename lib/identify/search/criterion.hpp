// The score by which all structures compare: -2 log of the likelihood, under the data's floor of
// misfit, times the prior. docs/identification.md states it whole.
#pragma once

#include <armadillo>

#include "identify/checks/settings.hpp"
#include "identify/fit/linear_fit.hpp"

namespace imrep {

// Akaike's 2 for each parameter that is fitted, and log N for each choice that is searched for: the
// best of N frequencies or dead times explains about that much of pure noise.
class Criterion {
 public:
  Criterion(const FitData& data, Hold likely_hold, const IdentifySettings& settings);

  // Lower is better. The other parts each take a pass over the data, and are never negative.
  double score(const Fit& fit) const { return fit.cost + penalty(fit); }
  double idle_penalty(const Fit& fit) const;
  double undriven_penalty(const Fit& fit) const;

  double state_penalty() const;        // of one more real pole
  double disturbance_penalty() const;  // of one more pole and zero in a disturbance
  double mode_penalty(const Mode& mode, const Structure& structure) const;

  // Whether a gain has another sign than the user knows it to have.
  bool contradicts_signs(const ModalPlant& plant) const;

  static constexpr double per_parameter = 2;

  // Odds of 20 to 1, or 2.5 standard errors. A parameter that is within so much of a special value
  // has it, and a structure that is within so much of the best is not rejected.
  static constexpr double significant = 6;

 private:
  double penalty(const Fit& fit) const;
  double lasting_penalty(std::complex<double> pole) const;

  const FitData* data_;
  double free_run_weight_;
  Hold likely_hold_;
  arma::mat signs_;
  double choice_;
};

}  // namespace imrep
