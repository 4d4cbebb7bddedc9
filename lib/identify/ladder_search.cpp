#include "identify/ladder_search.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "linalg/dense.hpp"
#include "signal/gramian_image.hpp"

namespace imrep {
namespace {

constexpr uword spare_jet_levels = 2;

// A and C, and the candidate that they gave with the most general B and D.
struct LadderStart {
  const JetSubspace* subspace;
  JetDynamics dynamics;
  JetCandidate candidate;
};

// Where the data cannot tell, an input that leaves the shortest window's band empty is smooth.
Hold likely_hold(const Rung& shortest, const std::vector<Hold>& holds) {
  const Gramian& gramian = shortest.gramian;
  const bool smooth = excitation_order(gramian, 1e-4) < gramian.design().levels;
  return smooth ? holds.back() : holds.front();
}

class LadderSearch {
 public:
  LadderSearch(std::span<const Rung> rungs, double step, const IdentifySettings& settings,
               const std::vector<Hold>& holds, const Judge& judge)
      : rungs_(rungs),
        step_(step),
        settings_(settings),
        holds_(holds),
        judge_(judge),
        likely_hold_(likely_hold(rungs.front(), holds)),
        misfit_(rungs, step, settings.offset) {
    for (const Rung& rung : rungs) {
      subspaces_.emplace_back(rung.gramian, step, settings.offset, rung.decimation);
    }
  }

  // For each hold and feedthrough, the best of this order by either measure.
  void add_order(uword order, std::vector<JetCandidate>& finalists) {
    const std::vector<LadderStart> starts = best_starts(order);
    for (const bool feedthrough : {false, true}) {
      for (const Hold hold : holds_) {
        // With D free, every hold gives the same sampled plant.
        if (feedthrough == settings_.feedthrough.value_or(feedthrough) &&
            (hold == likely_hold_ || (!feedthrough && order > 0))) {
          add_variant(starts, hold, feedthrough, finalists);
        }
      }
    }
  }

 private:
  JetCandidate candidate_of(const JetSubspace& subspace, const JetDynamics& dynamics, Hold hold,
                            bool feedthrough) const {
    JetCandidate candidate;
    candidate.plant = subspace.system(dynamics, hold, feedthrough);
    candidate.hold = hold;
    candidate.feedthrough = feedthrough;
    candidate.window = rungs_[&subspace - subspaces_.data()].window() * step_;
    const StateSpace& system = candidate.plant.system;
    const bool unstable = arma::any(arma::real(eigenvalues(system.a)) >= 0);
    candidate.parameters = system.order() * (system.inputs() + system.outputs()) +
                           (feedthrough ? system.d.n_elem : 0) + (unstable ? 1 : 0) +
                           (hold == likely_hold_ ? 0 : 1);
    if (!unstable || !settings_.stable) {
      candidate.judged = candidate.on_ladder = misfit_(system, hold);
    }
    return candidate;
  }

  void judge(JetCandidate& candidate) const {
    if (judge_.judge && std::isfinite(candidate.on_ladder.value)) {
      candidate.judged = {};
      unless_singular([&] { judge_.judge(candidate); });
    }
  }

  std::vector<LadderStart> all_starts(uword order) {
    std::vector<LadderStart> starts;
    const auto add = [&](const JetSubspace& subspace, const JetDynamics& dynamics) {
      starts.push_back(
          {&subspace, dynamics,
           candidate_of(subspace, dynamics, likely_hold_, settings_.feedthrough.value_or(true))});
    };
    for (JetSubspace& subspace : subspaces_) {
      uword levels = 0;
      for (uword spare = 0; spare <= spare_jet_levels; spare += spare_jet_levels) {
        if (std::max<uword>(order, 1) <= subspace.max_order()) {
          unless_singular([&] {
            const JetDynamics dynamics = subspace.dynamics(order, spare);
            if (std::exchange(levels, dynamics.levels) != dynamics.levels) {
              add(subspace, dynamics);
              if (arma::any(arma::real(subspace.poles(dynamics)) >= 0)) {
                add(subspace, JetSubspace::stabilised(dynamics));
              }
            }
          });
        }
      }
    }
    return starts;
  }

  // The best on the ladder, and the two that are judged best.
  std::vector<LadderStart> best_starts(uword order) {
    constexpr uword kept = 3;
    std::vector<LadderStart> starts = all_starts(order);
    std::ranges::stable_sort(
        starts, {}, [](const LadderStart& start) { return start.candidate.on_ladder.value; });
    starts.resize(std::min<uword>(starts.size(), std::max(kept, judge_.shortlist)));
    for (LadderStart& start : starts) {
      judge(start.candidate);
    }
    if (starts.size() > kept) {
      std::ranges::stable_sort(starts.begin() + 1, starts.end(), {}, [](const LadderStart& start) {
        return start.candidate.judged.value;
      });
      starts.resize(kept);
    }
    return starts;
  }

  void add_variant(const std::vector<LadderStart>& starts, Hold hold, bool feedthrough,
                   std::vector<JetCandidate>& finalists) const {
    std::vector<JetCandidate> variants;
    for (const LadderStart& start : starts) {
      if (hold == start.candidate.hold && feedthrough == start.candidate.feedthrough) {
        variants.push_back(start.candidate);
        continue;
      }
      unless_singular([&] {
        variants.push_back(candidate_of(*start.subspace, start.dynamics, hold, feedthrough));
        judge(variants.back());
      });
    }
    std::erase_if(variants,
                  [](const JetCandidate& c) { return !std::isfinite(c.on_ladder.value); });
    if (variants.empty()) {
      return;
    }
    const uword judged = scores_of(variants, &JetCandidate::judged).index_min();
    const uword on_ladder = scores_of(variants, &JetCandidate::on_ladder).index_min();
    finalists.push_back(variants[judged]);
    if (on_ladder != judged && !std::isfinite(variants[on_ladder].judged.value)) {
      finalists.push_back(variants[on_ladder]);
    }
  }

  std::span<const Rung> rungs_;
  double step_;
  const IdentifySettings& settings_;
  const std::vector<Hold>& holds_;
  const Judge& judge_;
  Hold likely_hold_;
  LadderMisfit misfit_;
  std::vector<JetSubspace> subspaces_;
};

}  // namespace

uword highest_order(const IdentifySettings& settings, uword outputs) {
  return settings.order.value_or(settings.max_order.value_or(std::min<uword>(8 + 2 * outputs, 20)));
}

uword levels_for(uword order, uword outputs) {
  return (order + outputs - 1) / outputs + 1 + spare_jet_levels;
}

std::vector<Hold> open_holds(const IdentifySettings& settings) {
  return settings.hold ? std::vector{*settings.hold}
                       : std::vector{Hold::zoh, Hold::foh, Hold::spline};
}

// The Bayesian criterion, with twice its usual penalty because these estimates are not efficient:
// among many of a higher order, one does better by luck.
arma::vec scores_of(const std::vector<JetCandidate>& candidates, Misfit JetCandidate::*measure) {
  const Misfit& least = *std::ranges::min_element(candidates, {},
                                                  [&](const JetCandidate& candidate) {
                                                    return (candidate.*measure).value;
                                                  }).*
                        measure;
  arma::vec scores(candidates.size(), arma::fill::value(arma::datum::inf));
  if (!std::isfinite(least.value)) {
    return scores;
  }
  for (uword i = 0; i < scores.n_elem; ++i) {
    scores[i] = least.evidence * ((candidates[i].*measure).value - least.value) +
                2 * std::log(least.evidence + 1) * candidates[i].parameters;
  }
  return scores - scores.min();
}

std::vector<JetCandidate> search_ladder(std::span<const Rung> rungs, double step,
                                        const IdentifySettings& settings,
                                        const std::vector<Hold>& holds, const Judge& judge) {
  const uword outputs = rungs.front().gramian.outputs();
  const uword last = highest_order(settings, outputs);
  // Orders come in pairs of poles, and with several outputs in a pair for each.
  const uword patience = 3 + outputs;
  LadderSearch search(rungs, step, settings, holds, judge);
  std::vector<JetCandidate> finalists;
  const auto best_order = [&](Misfit JetCandidate::*measure) {
    return finalists[scores_of(finalists, measure).index_min()].plant.system.order();
  };
  for (uword order = settings.order.value_or(0); order <= last; ++order) {
    settings.progress.report(settings.order ? 0 : order / (last + 1.0), "comparing orders");
    search.add_order(order, finalists);
    if (finalists.empty() || order >= patience + std::max(best_order(&JetCandidate::judged),
                                                          best_order(&JetCandidate::on_ladder))) {
      break;
    }
  }
  return finalists;
}

}  // namespace imrep
