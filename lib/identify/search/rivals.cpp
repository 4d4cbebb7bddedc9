#include "identify/search/rivals.hpp"

#include <algorithm>

#include "identify/fit/local_gains.hpp"

namespace imrep {
namespace {

using arma::uword;

// A profile of the likelihood. A short dead time trades against a lag or a zero, and is bounded by
// zero, so a standard error says little of it; yet it is what limits a loop.
std::optional<ModalPlant> with_longest_delay(SearchProblem& problem, const Entry& winner,
                                             uword input) {
  constexpr int most_trials = 8;
  const double accepted = winner.fit.cost + 4;  // two standard errors
  const double own = winner.structure().delay[input];
  Entry longest = winner;
  double more = std::max(problem.data().step() / 2, own / 5);
  const bool has_effect =
      !winner.fit.plant.b.col(input).is_zero() || !winner.fit.plant.d.col(input).is_zero();
  for (int trial = 0; has_effect && trial < most_trials; ++trial, more *= 1.7) {
    // The lag that the dead time gains is taken from each pole in turn, or from none.
    Proposals proposals(1 + longest.proposal().modes.size(), longest.proposal());
    const double gained = own + more - longest.structure().delay[input];
    for (std::size_t i = 0; i < proposals.size(); ++i) {
      proposals[i].structure.delay[input] = own + more;
      proposals[i].structure.delay_is_free[input] = false;
      if (i > 0) {
        std::complex<double>& pole = proposals[i].modes[i - 1].pole;
        pole /= std::max(1 + gained * pole.real(), 0.2);
      }
    }
    CandidatePool trials(problem, Purpose::starts);
    Entries starts = trials.shortlist(proposals, 1);
    const double rival = starts.empty() ? 0 : accepted + starts[0].score - starts[0].fit.cost;
    const std::optional<Entry> found = trials.refine(std::move(starts), rival);
    if (!found || found->fit.cost > accepted) {
      break;
    }
    longest = *found;
  }
  return longest.structure().delay[input] > own ? std::optional(longest.fit.plant) : std::nullopt;
}

}  // namespace

Rivals rivals_of(const CandidatePool& pool, const Entry& winner) {
  constexpr std::size_t most_structures = 4;
  Entries entries = pool.entries();
  std::ranges::stable_sort(entries, {}, &Entry::score);
  Rivals result{{}, arma::ones(2, pool.data().inputs())};
  std::vector<ModalPlant>& rivals = result.plants;
  for (const Entry& entry : entries) {
    if (entry.score < winner.score + Criterion::significant &&
        entry.fit.cost < winner.fit.cost + Criterion::significant &&
        rivals.size() < most_structures && entry.structure().hold == winner.structure().hold &&
        !same_structure(entry.fit.plant, winner.fit.plant) &&
        entry.order() == pool.settings().order.value_or(entry.order()) &&
        entry.order() <= pool.problem().highest_order()) {
      rivals.push_back(entry.fit.plant);
    }
  }
  const bool open = !pool.settings().delay && pool.budget().is_thorough(winner.order()) &&
                    !pool.budget().is_long();
  for (uword input = 0; open && input < pool.data().inputs(); ++input) {
    if (std::optional<ModalPlant> later = with_longest_delay(pool.problem(), winner, input)) {
      rivals.push_back(std::move(*later));
    }
  }
  const arma::mat local =
      pool.data().evaluator() == nullptr ? local_gains(pool.data(), winner.fit) : arma::mat();
  for (uword input = 0; input < local.n_cols; ++input) {
    const arma::vec gains = local.col(input);
    // A third in which the input does nothing must not seem to act the other way.
    result.gains.col(input) = {std::clamp(gains.min(), 0.1, 1.0), std::max(gains.max(), 1.0)};
    for (const double gain : arma::vec(result.gains.col(input))) {
      if (gain != 1) {
        rivals.push_back(winner.fit.plant);
        rivals.back().b.col(input) *= gain;
        rivals.back().d.col(input) *= gain;
      }
    }
  }
  return result;
}

}  // namespace imrep
