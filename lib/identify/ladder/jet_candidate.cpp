#include "identify/ladder/jet_candidate.hpp"

#include <algorithm>
#include <cmath>

namespace imrep {
namespace {

const JetCandidate& best_by(const std::vector<JetCandidate>& candidates, JetMeasure measure) {
  return candidates[scores_by(candidates, measure).index_min()];
}

}  // namespace

Misfit by_octave(const JetCandidate& candidate) {
  return candidate.errors.by_octave;
}

Misfit in_total(const JetCandidate& candidate) {
  return candidate.errors.in_total;
}

Misfit by_simulation(const JetCandidate& candidate) {
  return candidate.simulated;
}

bool runs_free(const JetCandidate& candidate) {
  return std::isfinite(candidate.simulated.value);
}

arma::vec scores_by(const std::vector<JetCandidate>& candidates, JetMeasure measure) {
  Misfit least = measure(*std::ranges::min_element(
      candidates, {}, [&](const JetCandidate& candidate) { return measure(candidate).value; }));
  arma::vec scores(candidates.size(), arma::fill::value(arma::datum::inf));
  if (!std::isfinite(least.value)) {
    return scores;
  }
  // A smooth error has few independent values, but must not excuse any misfit at all.
  constexpr double fewest_counted = 200;
  least.count = std::max(least.count, fewest_counted);
  for (arma::uword i = 0; i < scores.n_elem; ++i) {
    scores[i] = least.evidence_against(measure(candidates[i])) +
                parameter_penalty(least.count) * candidates[i].parameters;
    // With a feedthrough, a constant and a linear hold give the same samples: the plainer one wins.
    scores[i] += candidates[i].hold == Hold::zoh ? 0 : 1;
  }
  return scores - scores.min();
}

// Simulation decides where there is any. A short window cannot tell a stray mode that grows from
// one that decays, so a model that cannot run free must be clearly better than all that can.
arma::vec scores_of(const std::vector<JetCandidate>& candidates) {
  const bool simulated = std::ranges::any_of(candidates, runs_free);
  const JetMeasure on_ladder = best_by(candidates, by_octave).errors.white() ? by_octave : in_total;
  const auto safe = [&](const JetCandidate& c) { return simulated ? runs_free(c) : c.stable; };
  double least_safe = arma::datum::inf;
  for (const JetCandidate& candidate : candidates) {
    least_safe = safe(candidate) ? std::min(least_safe, on_ladder(candidate).value) : least_safe;
  }
  // Ratios of squared errors. The total is the blunter measure, since its slowest octaves rule it.
  constexpr double clear_by_octave = 1.2;
  constexpr double clear_in_total = 4;
  const double clearly = std::log(on_ladder == by_octave ? clear_by_octave : clear_in_total);
  if (on_ladder(best_by(candidates, on_ladder)).value < least_safe - clearly) {
    return scores_by(candidates, on_ladder);
  }
  arma::vec scores = scores_by(candidates, simulated ? by_simulation : on_ladder);
  for (arma::uword i = 0; i < scores.n_elem; ++i) {
    scores[i] = safe(candidates[i]) ? scores[i] : arma::datum::inf;
  }
  return scores - scores.min();
}

}  // namespace imrep
