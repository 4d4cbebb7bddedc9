#include "identify/search/local_search.hpp"

#include "base/error.hpp"
#include "identify/fit/mode_evidence.hpp"

namespace imrep {
namespace {

using arma::uword;

constexpr double least_gain = 0.5;  // of score; less is within the refinement's tolerance

double state_penalty(const CandidatePool& pool) {
  return pool.problem().criterion().state_penalty();
}

double score_to_beat(const Entry& entry) {
  return entry.spurious ? arma::datum::inf : entry.score;
}

bool replace(Entry& entry, const std::optional<Entry>& rival) {
  if (!rival || !rival->beats(entry, least_gain)) {
    return false;
  }
  entry = *rival;
  return true;
}

// A dead time that is free always comes out a little above zero, and is then charged for.
void drop_slight_delays(CandidatePool& pool, Entry& entry) {
  Proposals proposals = without_slight_delays(pool.data(), entry.fit);
  for (Proposal& proposal : proposals) {
    proposal.window = entry.window;
  }
  replace(entry, pool.refine(pool.shortlist(proposals, 1), entry.score));
}

void vary_delays(CandidatePool& pool, Entry& entry) {
  const FitData& data = pool.data();
  const auto try_these = [&](const Proposals& proposals) {
    return challenge(pool, entry, reopened(proposals, pool.settings()), 1);
  };
  for (uword j = 0; j < data.inputs(); ++j) {
    if (entry.structure().delay[j] >= data.step()) {
      try_these(with_other_delay(data, entry.fit, j));
    }
    challenge(pool, entry, reopened(with_lag_traded(entry.fit, j), pool.settings()), 2,
              pool.problem().is_costly() ? Effort::quick : Effort::full);
  }
  for (uword output = 0; output < data.outputs(); ++output) {
    while (entry.structure().output_lag[output] > 0 &&
           try_these(with_other_lag(entry.fit, output))) {
    }
  }
}

// The last pole may only make up for a wrong start, hold or feedthrough of the order below.
void reconsider_lower_order(CandidatePool& pool, const Entry& entry) {
  constexpr double near_variance = 1.2;
  if (pool.settings().order || entry.order() < 2) {
    return;
  }
  std::optional<Entry> lower = pool.leader(entry.order() - 1);
  if (lower && arma::mean(lower->fit.variance / entry.fit.variance) < near_variance) {
    vary_structure(pool, *lower, Effort::full);
  }
}

void simplify(CandidatePool& pool, Entry& entry) {
  const IdentifySettings& settings = pool.settings();
  while (!settings.order && drop_mode(pool, entry)) {
  }
  while (!settings.delay && challenge(pool, entry, with_simpler_delay(pool.data(), entry.fit), 1)) {
  }
}

void enlarge(CandidatePool& pool, Entry& entry) {
  const auto try_more = [&](uword states, Proposals (*more)(const FitData&, const Fit&)) {
    return !pool.problem().is_large(entry.order()) &&
           entry.order() + states <= pool.problem().highest_order() &&
           challenge(pool, entry, reopened(more(pool.data(), entry.fit), pool.settings()), 1);
  };
  while (try_more(1, with_real_pole) || try_more(2, with_pole_pair)) {
  }
}

// Under a disturbance, all orders leave much the same error in a free run. States that make it far
// worse serve the innovations, and not the plant. A poor fit may just follow the disturbance.
bool spoils_the_free_run(const CandidatePool& pool, const Entry& entry) {
  constexpr double far_worse = 4;
  const auto error = [&](const Entry& of) {
    return arma::mean(free_run_variance(pool.data(), of.fit));
  };
  const double own = error(entry);
  for (uword order = 1; order < entry.order(); ++order) {
    const std::optional<Entry> lower = pool.leader(order);
    if (lower && !lower->spurious && !lower->structure().white() &&
        error(*lower) < std::min(own / far_worse, Criterion::good_free_run)) {
      return true;
    }
  }
  return false;
}

Entry leader_of(const CandidatePool& pool) {
  const std::optional<Entry> leader = pool.leader();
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

bool challenge(CandidatePool& pool, Entry& entry, const Proposals& proposals, std::size_t count,
               Effort effort) {
  Entries starts = pool.shortlist(proposals, count);
  std::erase_if(starts, [&](const Entry& start) {
    return effort == Effort::quick && start.score > entry.score + state_penalty(pool) / 2;
  });
  for (Entry& start : starts) {
    start.window = entry.window;
  }
  std::optional<Entry> winner = pool.refine(std::move(starts), entry.score);
  if (winner && winner->score < entry.score + 2 * state_penalty(pool)) {
    drop_slight_delays(pool, *winner);
  }
  // Only what would lead has been checked for being spurious.
  return winner && winner->score < entry.score && replace(entry, winner);
}

bool drop_mode(CandidatePool& pool, Entry& entry) {
  const bool thorough = pool.problem().is_thorough(entry.order());
  Proposals smaller =
      reopened(thorough ? with_fewer_poles(pool.data(), entry.fit)
                        : without_weakest_modes(pool.data(), entry.fit, pool.problem().criterion()),
               pool.settings());
  std::erase_if(smaller, [](const Proposal& proposal) {
    return proposal.modes.empty() && !proposal.structure.feedthrough;
  });
  Entries starts = pool.shortlist(smaller, thorough ? 2 : 1);
  for (Entry& start : starts) {
    start.window = entry.window;
  }
  std::optional<Entry> best =
      pool.refine(std::move(starts), thorough ? score_to_beat(entry) : entry.score);
  constexpr double near_variance = 1.5;
  if (best && thorough && !best->beats(entry) &&
      (entry.spurious || (!entry.structure().white() &&
                          arma::mean(best->fit.variance / entry.fit.variance) < near_variance))) {
    vary_disturbance(pool, *best);
  }
  // The dead times were opened for the refinement, and under misfit each costs as much as a state.
  if (best && thorough && !pool.settings().delay && !best->beats(entry) &&
      best->score < entry.score + pool.problem().criterion().misfit()) {
    challenge(pool, *best, with_simpler_delay(pool.data(), best->fit), 1);
  }
  return replace(entry, best);
}

void vary_structure(CandidatePool& pool, Entry& entry, Effort effort) {
  const IdentifySettings& settings = pool.settings();
  const FitData& data = pool.data();
  const auto try_these = [&](const Proposals& proposals, std::size_t count, Effort how) {
    return challenge(pool, entry, reopened(proposals, settings), count, how);
  };
  drop_slight_delays(pool, entry);
  // Poles that were fitted to a few steps under one start tell little about the other.
  const Effort starts = pool.problem().is_costly() ? effort : Effort::full;
  const KnownStarts& known = pool.problem().known_starts();
  while (try_these(with_other_starts(entry.fit, known), 1, starts) && known.size() > 1) {
  }
  try_these(with_other_blind_time(data, entry.fit), 1, effort);
  if (!settings.feedthrough && entry.order() > 0) {
    try_these({with_feedthrough_toggled(data, entry.fit, !settings.delay)}, 1, effort);
  }
  if (!settings.hold) {
    try_these(with_other_hold(data, entry.fit), 2, effort);
  }
  if (!settings.stable) {
    challenge(pool, entry, with_other_stability(entry.fit), 1);
  }
}

bool vary_disturbance(CandidatePool& pool, Entry& entry, uword highest_order) {
  if (pool.problem().is_large(entry.order()) && entry.structure().white()) {
    return false;
  }
  std::optional<Entry> selected = pool.with_disturbance_selected(entry, highest_order);
  return selected && replace(entry, pool.refine({std::move(*selected)}, pool.leader()->score));
}

Entry settle(CandidatePool& pool) {
  constexpr int most_rounds = 4;
  if (const Entry best = leader_of(pool); !best.structure().white() ||
                                          pool.problem().is_large(best.order()) ||
                                          has_lasting_mode(pool.data(), best.fit.plant)) {
    const bool has_disturbance = !pool.problem().is_large(best.order());
    pool.problem().criterion().allow_for_misfit(best.fit, has_disturbance,
                                                has_disturbance && spoils_the_free_run(pool, best));
    pool.rescore();
  }
  for (int round = 0; round < most_rounds; ++round) {
    pool.problem().set_stage(0.7 + 0.05 * round, "settling the structure");
    Entry entry = leader_of(pool);
    const Entry before = entry;
    if (!vary_disturbance(pool, entry)) {
      replace(entry, pool.refine({entry}, entry.score));
    }
    const bool thorough = pool.problem().is_thorough(entry.order());
    if (!pool.settings().delay && thorough) {
      vary_delays(pool, entry);
    }
    const bool costly = !thorough || pool.problem().is_costly();
    vary_structure(pool, entry, costly ? Effort::quick : Effort::full);
    if (!costly) {
      reconsider_lower_order(pool, entry);
    }
    entry = leader_of(pool);
    // The sweep may have tried one more pole already.
    const std::optional<Entry> above = pool.leader(entry.order() + 1);
    if (round > 0 || !above || above->structure().white() != entry.structure().white()) {
      enlarge(pool, entry);
    }
    simplify(pool, entry);
    const Entry after = leader_of(pool);
    if (!after.beats(before, (state_penalty(pool) + pool.problem().criterion().misfit()) / 2) ||
        (!thorough && !pool.problem().is_thorough(after.order()))) {
      break;
    }
  }
  return leader_of(pool);
}

void converge(SearchProblem& problem, Entry& entry) {
  constexpr int most_steps = 40;
  constexpr double tolerance = 0.01;  // a tenth of a standard error, squared
  Structure& structure = entry.fit.plant.structure;
  for (uword j = 0; j < structure.delay.n_elem; ++j) {
    structure.delay_is_free[j] = structure.delay_is_free[j] && structure.delay[j] > 0;
  }
  Refinement refinement(problem.data(), entry.fit);
  for (int step = 0; step < most_steps && !refinement.finished(); ++step) {
    problem.set_stage(0.9, "refining");
    refinement.advance(
        {1, tolerance + (problem.is_costly() ? problem.criterion().misfit() / 20 : 0)});
  }
  entry.fit = refinement.fit();
  entry.score = problem.criterion().score(entry.fit);
}

}  // namespace imrep
