#include "identify/search/local_search.hpp"

#include "base/error.hpp"
#include "identify/fit/cross_validation.hpp"

namespace imrep {
namespace {

using arma::uword;

void drop_slight_delays(Contest& contest, Entry& entry) {
  const Proposals proposals = without_slight_delays(contest.data(), entry.fit);
  const std::optional<Entry> plain =
      contest.race(contest.shortlist(proposals, 1), contest.score(entry));
  if (plain && contest.score(*plain) < contest.score(entry)) {
    entry.fit = plain->fit;
  }
}

// Replaces the entry where one of the best `count` proposals beats it after refinement.
bool challenge(Contest& contest, Entry& entry, const Proposals& proposals, std::size_t count,
               Effort effort = Effort::full) {
  Entries starts = contest.shortlist(proposals, count);
  std::erase_if(starts, [&](const Entry& start) {
    return effort == Effort::quick &&
           contest.score(start) > contest.score(entry) + contest.criterion().state_penalty() / 2;
  });
  for (Entry& start : starts) {
    start.window = entry.window;
  }
  std::optional<Entry> winner = contest.race(std::move(starts), contest.score(entry));
  // A dead time that is free always comes out a little above zero, and is then charged for.
  if (winner &&
      contest.score(*winner) < contest.score(entry) + 2 * contest.criterion().state_penalty()) {
    drop_slight_delays(contest, *winner);
  }
  constexpr double least_gain = 0.5;
  if (!winner || contest.score(*winner) > contest.score(entry) - least_gain) {
    return false;
  }
  entry = *winner;
  return true;
}

void vary_delays(Contest& contest, Entry& entry) {
  const FitData& data = contest.data();
  for (uword j = 0; j < data.inputs(); ++j) {
    if (entry.fit.plant.structure.delay[j] < data.step()) {
      continue;
    }
    challenge(contest, entry, reopened(with_other_delay(data, entry.fit, j), contest.settings()),
              1);
  }
}

// The last pole may only make up for a wrong hold or feedthrough of the order below.
void reconsider_lower_order(Contest& contest, const Entry& entry) {
  const uword order = entry.fit.plant.order();
  if (contest.settings().order || order < 2) {
    return;
  }
  const std::optional<Entry> lower = contest.leader(order - 1);
  if (lower && arma::mean(lower->fit.variance / entry.fit.variance) < 1.2) {
    vary_structure(contest, *lower, Effort::full);
  }
}

void simplify(Contest& contest, Entry& entry) {
  const IdentifySettings& settings = contest.settings();
  const FitData& data = contest.data();
  const auto may_shrink = [&] {
    return !settings.order &&
           entry.fit.plant.order() > (entry.fit.plant.structure.feedthrough ? 0 : 1);
  };
  while (may_shrink()) {
    Proposals smaller = reopened(with_fewer_poles(entry.fit), settings);
    std::erase_if(smaller, [](const Proposal& proposal) {
      return proposal.modes.empty() && !proposal.structure.feedthrough;
    });
    if (!challenge(contest, entry, smaller, 2)) {
      break;
    }
  }
  while (!settings.delay && challenge(contest, entry, with_simpler_delay(data, entry.fit), 1)) {
  }
  while (!settings.stable && challenge(contest, entry, with_marginal_pole(data, entry.fit), 2)) {
  }
}

void enlarge(Contest& contest, Entry& entry) {
  const IdentifySettings& settings = contest.settings();
  const FitData& data = contest.data();
  const auto has_room = [&](uword states) {
    return entry.fit.plant.order() + states <= highest_order(data, settings);
  };
  while ((has_room(1) &&
          challenge(contest, entry, reopened(with_real_pole(data, entry.fit), settings), 1)) ||
         (has_room(2) &&
          challenge(contest, entry, reopened(with_pole_pair(data, entry.fit), settings), 1))) {
  }
}

Entry leader_of(const Contest& contest) {
  const std::optional<Entry> leader = contest.leader();
  require(leader.has_value(), Status::no_solution,
          "no model could be fitted: every candidate broke down numerically");
  return *leader;
}

}  // namespace

Proposals reopened(Proposals proposals, const IdentifySettings& settings) {
  for (Proposal& proposal : proposals) {
    if (!settings.delay) {
      open_delays(proposal.structure);
    }
  }
  return proposals;
}

void vary_structure(Contest& contest, Entry entry, Effort effort) {
  const IdentifySettings& settings = contest.settings();
  const FitData& data = contest.data();
  drop_slight_delays(contest, entry);
  if (!settings.feedthrough && entry.fit.plant.order() > 0) {
    challenge(contest, entry,
              reopened({with_feedthrough_toggled(data, entry.fit, !settings.delay)}, settings), 1,
              effort);
  }
  if (!settings.hold) {
    challenge(contest, entry, reopened(with_other_hold(data, entry.fit), settings), 2, effort);
  }
  if (!settings.stable) {
    challenge(contest, entry, with_other_stability(entry.fit), 1);
  }
}

Entry settle(Contest& contest) {
  const IdentifySettings& settings = contest.settings();
  contest.set_stage(0.7, "settling the structure");
  contest.skip_unknown_past();
  constexpr int most_rounds = 4;
  for (int round = 0; round < most_rounds; ++round) {
    Entry entry = leader_of(contest);
    const Entry before = entry;
    if (!settings.delay) {
      vary_delays(contest, entry);
    }
    vary_structure(contest, entry, Effort::full);
    reconsider_lower_order(contest, entry);
    entry = leader_of(contest);
    // A sweep of the orders has tried one more pole already; the views of a long record have not.
    if (round > 0 || is_long(contest.data())) {
      enlarge(contest, entry);
    }
    simplify(contest, entry);
    if (contest.score(leader_of(contest)) >
        contest.score(before) - contest.criterion().state_penalty()) {
      break;
    }
    contest.set_stage(0.75 + 0.05 * round, "settling the structure");
  }
  contest.set_stage(0.9, "refining");
  Entry best = leader_of(contest);
  while (challenge(contest, best, with_fewer_zeros(best.fit, !settings.delay), 1)) {
  }
  if (!settings.delay && !best.fit.plant.structure.vanishing_markov.is_empty()) {
    challenge(contest, best, with_simpler_delay(contest.data(), best.fit), 1);
  }
  Structure& structure = best.fit.plant.structure;
  for (uword j = 0; j < structure.delay.n_elem; ++j) {
    structure.delay_is_free[j] = structure.delay_is_free[j] && structure.delay[j] > 0;
  }
  Refinement refinement(contest.data(), best.fit);
  constexpr int most_steps = 40;
  for (int step = 0; step < most_steps && !refinement.finished(); ++step) {
    contest.set_stage(0.9, "refining");
    refinement.advance({1, 0.01 * contest.criterion().inflation()});
  }
  // With a coloured residual, the last steps may only fit the noise more closely.
  Fit converged = refinement.fit();
  converged.optimism = optimism_of(contest.data(), converged);
  const Criterion& criterion = contest.criterion();
  if (criterion.score(converged) < criterion.score(best.fit) + 1) {
    best.fit = std::move(converged);
  }
  return best;
}

}  // namespace imrep
