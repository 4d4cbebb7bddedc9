// Levenberg-Marquardt on the misfit by octave. It lets each window speak for the modes that it
// sees, where no single one suits them all.
#pragma once

#include "identify/ladder/ladder_misfit.hpp"

namespace imrep {

// What a fit may change, besides what a term holds. With `inputs`, that is B and D, and the problem
// is linear.
enum class Freedom { inputs, stable_poles, all };

// It refers to the misfit.
class LadderFit {
 public:
  LadderFit(const LadderMisfit& misfit, Hold hold, bool feedthrough, Freedom freedom)
      : misfit_(&misfit), hold_(hold), feedthrough_(feedthrough), freedom_(freedom) {}

  // Moves the model to the nearest minimum, and returns the evidence that this gained.
  double improve(PoleTerms& model) const;

  // The system itself where there is nothing to gain: its own coordinates suit a multiple pole
  // better than separate terms do.
  StateSpace refined(const StateSpace& system) const;

 private:
  bool move(PoleTerms& model, const arma::vec& change) const;

  const LadderMisfit* misfit_;
  Hold hold_;
  bool feedthrough_;
  Freedom freedom_;
};

}  // namespace imrep
