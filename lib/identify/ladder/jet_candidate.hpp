// Models from the Gramians of a ladder, and how they are weighed against each other.
#pragma once

#include <vector>

#include "base/warning.hpp"
#include "identify/ladder/ladder_misfit.hpp"
#include "identify/subspace/jet_subspace.hpp"

namespace imrep {

struct JetCandidate {
  OffsetSystem plant;
  Hold hold = Hold::zoh;
  bool feedthrough = false;
  bool stable = false;
  double window = 0;      // in the record's time unit
  double parameters = 0;  // counting one more for an unstable model, and for an unlikely hold
  LadderErrors errors;
  Misfit simulated;
  double fit = arma::datum::nan;  // percent
  Warnings warnings;
};

using JetMeasure = Misfit (*)(const JetCandidate&);
Misfit by_octave(const JetCandidate& candidate);
Misfit in_total(const JetCandidate& candidate);
Misfit by_simulation(const JetCandidate& candidate);

bool runs_free(const JetCandidate& candidate);

// An information criterion for each of one or more candidates, less that of the best.
arma::vec scores_by(const std::vector<JetCandidate>& candidates, JetMeasure measure);

// The same on the measure that the candidates show to be sound; infinite for those ruled out.
arma::vec scores_of(const std::vector<JetCandidate>& candidates);

}  // namespace imrep
