#include "identify/search/local_search.hpp"

#include <array>

#include "base/error.hpp"
#include "identify/search/paths.hpp"
#include "identify/search/restrictions.hpp"

namespace imrep {
namespace {

using arma::uword;

enum class MoveKind {
  disturbance,
  dead_time,  // of each input in turn
  frame,      // how the record starts and is sampled; the poles change little
  growth,
  shrinkage,
  restriction,  // waits until no other move helps, since it narrows what they can reach
};

struct SearchMove {
  Proposals (*propose)(const Incumbent&);
  MoveKind kind;
  std::size_t refined = 1;  // of its best proposals
  bool by_path = false;     // made for each input in turn, where those have their own modes
};

constexpr std::array<SearchMove, 18> search_moves{{
    {with_other_disturbance, MoveKind::disturbance},
    {with_other_delay, MoveKind::dead_time},
    {with_lag_traded, MoveKind::dead_time, 2},
    {with_other_starts, MoveKind::frame},
    {with_other_blind_time, MoveKind::frame},
    {with_other_feedthrough, MoveKind::frame},
    {with_other_hold, MoveKind::frame, 2},
    {with_other_stability, MoveKind::frame},
    {with_more_paths, MoveKind::growth},
    {with_real_pole, MoveKind::growth, 1, true},
    {with_inverse_response, MoveKind::growth, 1, true},
    {with_pole_pair, MoveKind::growth},
    {with_fewer_poles, MoveKind::shrinkage, 2},
    {with_prompt_answer, MoveKind::shrinkage},
    {with_lasting_modes_settled, MoveKind::restriction, 3},
    {with_fewer_zeros, MoveKind::restriction},
    {with_lag_in_series, MoveKind::restriction, 1, true},
    {with_simpler_delay, MoveKind::restriction},
}};

double state_penalty(const CandidatePool& pool) {
  return pool.problem().criterion().state_penalty();
}

bool replace(Entry& entry, const std::optional<Entry>& rival) {
  constexpr double least_gain = 0.5;  // less is within the refinement's tolerance
  if (!rival || !(rival->score < entry.score - least_gain)) {
    return false;
  }
  entry = *rival;
  return true;
}

// The best of the starts, refined against the entry.
std::optional<Entry> refined_against(CandidatePool& pool, const Entry& entry, Entries starts) {
  for (Entry& start : starts) {
    start.window = entry.window;
  }
  return pool.refine(std::move(starts), entry.score);
}

// A dead time that is free always comes out a little above zero, and is then charged for.
void drop_slight_delays(CandidatePool& pool, Entry& entry) {
  const Proposals proposals = without_slight_delays({pool.problem(), entry.fit});
  replace(entry, refined_against(pool, entry, pool.shortlist(proposals, 1)));
}

std::optional<Entry> challenger_among(CandidatePool& pool, const Entry& entry, Entries starts) {
  std::optional<Entry> best = refined_against(pool, entry, std::move(starts));
  if (best && best->score < entry.score + state_penalty(pool)) {
    drop_slight_delays(pool, *best);
  }
  return best;
}

// A thrifty attempt refines only what scores well with the present poles.
bool attempt(CandidatePool& pool, Entry& entry, const SearchMove& move, uword input, bool thrifty) {
  const bool thorough = pool.budget().is_thorough(entry.order());
  Entries starts = pool.shortlist(move.propose({pool.problem(), entry.fit, input}),
                                  thorough && !pool.budget().is_long() ? move.refined : 1);
  std::erase_if(starts, [&](const Entry& start) {
    return thrifty && start.score > entry.score + state_penalty(pool) / 2;
  });
  std::optional<Entry> best = challenger_among(pool, entry, std::move(starts));
  // The last mode may only have made up for a disturbance or a frame that the plant now lacks.
  constexpr double near_variance = 1.5;
  if (move.kind == MoveKind::shrinkage && thorough && !pool.budget().is_long() && best &&
      best->score > entry.score - entry.undriven &&
      (entry.undriven > 0 || arma::mean(best->fit.variance / entry.fit.variance) < near_variance)) {
    if (entry.undriven > 0 || !entry.structure().white()) {
      attempt(pool, *best, search_moves.front(), 0, false);
    }
    vary_structure(pool, *best);
  }
  return replace(entry, best);
}

// As often as it helps.
void make_move(CandidatePool& pool, Entry& entry, const SearchMove& move) {
  const Budget& budget = pool.budget();
  const bool thorough = budget.is_thorough(entry.order());
  const bool of_inputs = move.kind == MoveKind::dead_time;
  const bool thrifty =
      (of_inputs || move.kind == MoveKind::frame) && (!thorough || budget.is_costly());
  const bool repeats = move.kind != MoveKind::disturbance && !of_inputs;
  // The views of a long record have tried more modes and other dead times already.
  const bool large = budget.is_large(entry.order()) && entry.structure().white();
  if ((of_inputs && (!thorough || budget.is_long())) ||
      (move.kind == MoveKind::growth && (large || budget.is_long())) ||
      (move.kind == MoveKind::disturbance && large)) {
    return;
  }
  const bool of_paths = move.by_path && has_own_paths(modes_of(entry.fit.plant));
  for (uword input = 0; input < (of_inputs || of_paths ? pool.data().inputs() : 1); ++input) {
    while (attempt(pool, entry, move, input, thrifty || (of_paths && !thorough)) && repeats) {
    }
  }
}

}  // namespace

Entry leader_of(const CandidatePool& pool) {
  const std::optional<Entry> leader = pool.leader();
  require(leader.has_value(), Status::no_solution,
          "no model could be fitted: every candidate broke down numerically");
  return *leader;
}

bool challenge(CandidatePool& pool, Entry& entry, const Proposals& proposals, std::size_t count) {
  return replace(entry, challenger_among(pool, entry, pool.shortlist(proposals, count)));
}

void vary_structure(CandidatePool& pool, Entry& entry) {
  drop_slight_delays(pool, entry);
  for (const SearchMove& move : search_moves) {
    if (move.kind == MoveKind::frame) {
      // Poles that were fitted to a few steps under one start tell little about the other.
      attempt(pool, entry, move, 0, move.propose != with_other_starts || pool.budget().is_costly());
    }
  }
}

Entry settle(CandidatePool& pool, Restrictions restrictions) {
  constexpr int most_rounds = 4;
  Entry entry = leader_of(pool);
  if (pool.budget().is_hasty()) {
    return entry;
  }
  replace(entry, pool.refine({entry}, entry.score));
  // A move is due again once the leader is markedly better than it was after its last turn.
  std::array<double, search_moves.size()> left_at{};
  left_at.fill(arma::datum::inf);
  const auto take_turns = [&](bool restricting) {
    bool moved = false;
    for (std::size_t i = 0; i < search_moves.size(); ++i) {
      if ((search_moves[i].kind == MoveKind::restriction) == restricting &&
          entry.score < left_at[i] - state_penalty(pool) / 2) {
        make_move(pool, entry, search_moves[i]);
        entry = leader_of(pool);
        left_at[i] = entry.score;
        moved = true;
      }
    }
    return moved;
  };
  for (int round = 0; round < most_rounds && take_turns(false); ++round) {
    pool.problem().set_stage(0.75 + 0.04 * round, "settling the structure");
  }
  for (int round = 0; round < most_rounds && restrictions == Restrictions::tried; ++round) {
    take_turns(true);
  }
  return entry;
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
    refinement.advance({1, problem.budget().is_costly() ? problem.tolerance() : tolerance});
  }
  entry.fit = refinement.fit();
  entry.score = problem.criterion().score(entry.fit) + entry.idle + entry.undriven;
}

}  // namespace imrep
