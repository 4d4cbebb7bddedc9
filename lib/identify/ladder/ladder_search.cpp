#include "identify/ladder/ladder_search.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "identify/ladder/ladder_fit.hpp"
#include "linalg/dense.hpp"
#include "signal/gramian/gramian_image.hpp"

namespace imrep {
namespace {

constexpr uword spare_jet_levels = 2;

// A and C, and the candidate that they gave with the most general B and D.
struct LadderStart {
  const JetSubspace* subspace;
  JetDynamics dynamics;
  JetCandidate candidate;
};

// Where the data cannot tell, inputs that leave the top of the shortest window's band empty are
// smooth, and others are steps.
Hold hold_from_roughness(const Gramian& shortest, const std::vector<Hold>& holds) {
  constexpr double empty_share = 1e-4;
  return input_roughness(shortest) < empty_share ? holds.back() : holds.front();
}

class LadderSearch {
 public:
  LadderSearch(std::span<const Gramian> rungs, double step, const IdentifySettings& settings,
               const std::vector<Hold>& holds, const Simulator& simulator)
      : rungs_(rungs),
        step_(step),
        settings_(settings),
        holds_(holds),
        simulator_(simulator),
        likely_hold_(hold_from_roughness(rungs.front(), holds)),
        misfit_(rungs, step, settings.offset) {
    for (const Gramian& rung : rungs) {
      subspaces_.emplace_back(rung, step, settings.offset);
    }
  }

  // For each hold and feedthrough, the best of this order.
  void add_order(uword order, std::vector<JetCandidate>& finalists) {
    std::vector<LadderStart> starts = all_starts(order);
    if (starts.empty()) {
      return;
    }
    const std::vector<LadderStart> refined =
        simulator_.run ? std::vector<LadderStart>() : refined_starts(starts);
    starts = shortlisted(starts);
    for (const bool feedthrough : {false, true}) {
      for (const Hold hold : holds_) {
        // With D free, every hold gives the same sampled plant.
        if (feedthrough == settings_.feedthrough.value_or(feedthrough) &&
            (hold == likely_hold_ || (!feedthrough && order > 0))) {
          add_variant(starts, hold, feedthrough, finalists);
          for (const LadderStart& start : refined) {
            unless_singular(
                [&] { finalists.push_back(refined_variant(start, hold, feedthrough)); });
          }
        }
      }
    }
  }

 private:
  JetCandidate candidate_of(const JetSubspace& source, OffsetSystem plant, Hold hold,
                            bool feedthrough) const {
    JetCandidate candidate;
    candidate.plant = std::move(plant);
    candidate.hold = hold;
    candidate.feedthrough = feedthrough;
    candidate.window = rungs_[&source - subspaces_.data()].design().span() * step_;
    const StateSpace& system = candidate.plant.system;
    candidate.stable = arma::all(arma::real(eigenvalues(system.a)) < 0);
    candidate.parameters = system.order() * (system.inputs() + system.outputs()) +
                           (feedthrough ? system.d.n_elem : 0) + (candidate.stable ? 0 : 1) +
                           (hold == likely_hold_ ? 0 : 1);
    candidate.errors = misfit_(system, hold);
    require(
        std::isfinite(candidate.errors.in_total.value) && (candidate.stable || !settings_.stable) &&
            candidate.plant.input_offset.is_finite() && candidate.plant.output_offset.is_finite(),
        Status::numerical_failure, "the model is of no use");
    return candidate;
  }

  void simulate(JetCandidate& candidate) const {
    if (simulator_.run) {
      unless_singular([&] { simulator_.run(candidate); });
    }
  }

  std::vector<LadderStart> all_starts(uword order) {
    std::vector<LadderStart> starts;
    const bool feedthrough = settings_.feedthrough.value_or(true);
    const auto add = [&](const JetSubspace& subspace, const JetDynamics& dynamics) {
      unless_singular([&] {
        starts.push_back(
            {&subspace, dynamics,
             candidate_of(subspace, subspace.system(dynamics, likely_hold_, feedthrough),
                          likely_hold_, feedthrough)});
      });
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

  static std::vector<LadderStart> leaders(std::vector<LadderStart> starts, JetMeasure measure,
                                          uword count) {
    std::ranges::stable_sort(
        starts, {}, [&](const LadderStart& start) { return measure(start.candidate).value; });
    starts.resize(std::min<uword>(starts.size(), count));
    return starts;
  }

  static std::vector<LadderStart> stable_only(std::vector<LadderStart> starts) {
    std::erase_if(starts, [](const LadderStart& start) { return !start.candidate.stable; });
    return starts;
  }

  // The best two by the error of a free run, and the best by octave.
  std::vector<LadderStart> shortlisted(const std::vector<LadderStart>& starts) const {
    std::vector<LadderStart> kept = leaders(simulator_.run ? starts : stable_only(starts), in_total,
                                            std::max<uword>(2, simulator_.shortlist));
    for (LadderStart& start : kept) {
      simulate(start.candidate);
    }
    kept = leaders(kept, by_simulation, 2);
    kept.push_back(leaders(starts, by_octave, 1).front());
    simulate(kept.back().candidate);
    return kept;
  }

  JetCandidate refined_variant(const LadderStart& start, Hold hold, bool feedthrough) const {
    StateSpace system = start.candidate.plant.system;
    system.d *= feedthrough ? 1 : 0;
    const Freedom freedom = start.candidate.stable ? Freedom::stable_poles : Freedom::all;
    system = LadderFit(misfit_, hold, feedthrough, freedom).refined(system);
    return candidate_of(*start.subspace, start.subspace->with_operating_point(system, hold), hold,
                        feedthrough);
  }

  // The best stable one, and an unstable one that is better still. Both must leave white noise,
  // which is what the refinement assumes.
  std::vector<LadderStart> refined_starts(const std::vector<LadderStart>& starts) const {
    std::vector<LadderStart> chosen = leaders(stable_only(starts), by_octave, 2);
    if (LadderStart first = leaders(starts, by_octave, 1).front(); !first.candidate.stable) {
      chosen.push_back(std::move(first));
    }
    for (LadderStart& start : chosen) {
      unless_singular([&] {
        start.candidate = refined_variant(start, start.candidate.hold, start.candidate.feedthrough);
      });
    }
    std::erase_if(chosen, [](const LadderStart& start) { return !start.candidate.errors.white(); });
    chosen = leaders(chosen, by_octave, 2);
    chosen.resize(!chosen.empty() && chosen.front().candidate.stable ? 1 : chosen.size());
    return chosen;
  }

  // One window's equations say little of the gain at much lower frequencies; all of them do.
  JetCandidate refitted(const JetSubspace& subspace, const JetCandidate& single) const {
    const StateSpace system = LadderFit(misfit_, single.hold, single.feedthrough, Freedom::inputs)
                                  .refined(single.plant.system);
    JetCandidate candidate =
        candidate_of(subspace, subspace.with_operating_point(system, single.hold), single.hold,
                     single.feedthrough);
    candidate.window = single.window;
    simulate(candidate);
    return candidate;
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
        variants.push_back(candidate_of(*start.subspace,
                                        start.subspace->system(start.dynamics, hold, feedthrough),
                                        hold, feedthrough));
        simulate(variants.back());
      });
    }
    if (simulator_.run && !variants.empty()) {
      const uword closest = scores_by(variants, by_simulation).index_min();
      finalists.push_back(variants[closest]);
      unless_singular(
          [&] { finalists.push_back(refitted(*starts.front().subspace, variants[closest])); });
      variants.erase(variants.begin() + closest);
      std::erase_if(variants, runs_free);
    }
    std::ranges::move(variants, std::back_inserter(finalists));
  }

  std::span<const Gramian> rungs_;
  double step_;
  const IdentifySettings& settings_;
  const std::vector<Hold>& holds_;
  const Simulator& simulator_;
  Hold likely_hold_;
  LadderMisfit misfit_;
  std::vector<JetSubspace> subspaces_;
};

}  // namespace

uword highest_jet_order(const IdentifySettings& settings, uword outputs) {
  // Noise drowns derivatives past the tenth or so, and each further output shows a few more states.
  constexpr uword states_of_any_plant = 8;
  constexpr uword most_by_default = 20;
  return settings.order.value_or(
      settings.max_order.value_or(std::min(states_of_any_plant + 2 * outputs, most_by_default)));
}

uword levels_for(uword order, uword outputs) {
  return (order + outputs - 1) / outputs + 1 + spare_jet_levels;
}

std::vector<Hold> open_holds(const IdentifySettings& settings) {
  return settings.hold ? std::vector{*settings.hold}
                       : std::vector{Hold::zoh, Hold::foh, Hold::spline};
}

std::vector<JetCandidate> search_ladder(std::span<const Gramian> rungs, double step,
                                        const IdentifySettings& settings,
                                        const std::vector<Hold>& holds,
                                        const Simulator& simulator) {
  const uword outputs = rungs.front().outputs();
  const uword last = highest_jet_order(settings, outputs);
  LadderSearch search(rungs, step, settings, holds, simulator);
  std::vector<JetCandidate> finalists;
  for (uword order = settings.order.value_or(0); order <= last; ++order) {
    settings.progress.report(settings.order ? 0 : order / (last + 1.0), "comparing orders");
    search.add_order(order, finalists);
    if (finalists.empty()) {
      break;
    }
    // Once only white noise is left, no higher order can do much better.
    const JetCandidate& best = finalists[scores_of(finalists).index_min()];
    if (order >= best.plant.system.order() + (best.errors.white() ? 2 : 3 + outputs)) {
      break;
    }
  }
  return finalists;
}

}  // namespace imrep
