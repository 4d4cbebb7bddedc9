// Weighs a fit's likelihood against its freedom.
#pragma once

#include <armadillo>

#include "identify/fit/linear_fit.hpp"
#include "identify/search/residual_traits.hpp"

namespace imrep {

// An information criterion for residuals that need not be white: samples count in units of the
// residual's correlation time.
class Criterion {
 public:
  Criterion(const FitData& data, Hold likely_hold, const ResidualTraits& traits);

  double score(const Fit& fit) const;  // lower is better

  // The cost that one unit of score is worth.
  double inflation() const { return inflation_; }

  bool coloured() const { return colour_ > 0; }

  // The penalty of one more real pole.
  double state_penalty() const;

 private:
  double penalty(const ModalPlant& plant) const;
  double memory_penalty(const Section& section) const;

  const FitData* data_;
  Hold likely_hold_;
  arma::vec weights_;
  double inflation_;
  double search_cost_;
  double feedback_cost_;
  double colour_;  // from 0 for white residuals to 1
};

}  // namespace imrep
