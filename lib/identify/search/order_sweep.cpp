#include "identify/search/order_sweep.hpp"

#include <algorithm>
#include <list>

#include "base/parallel.hpp"
#include "identify/fit/evaluator.hpp"
#include "identify/fit/misfit.hpp"
#include "identify/fit/mode_evidence.hpp"
#include "identify/search/input_clues.hpp"
#include "identify/search/local_search.hpp"
#include "identify/search/paths.hpp"
#include "identify/search/pilot.hpp"
#include "identify/search/residual_peaks.hpp"
#include "identify/search/window_ladder.hpp"

namespace imrep {
namespace {

using arma::uword;

constexpr uword thorough_order = Budget::thorough_order;

// Of a disturbance that holds a drift and a hum, or one of them. More would go to missing modes.
uword rough_order(const SearchProblem& problem) {
  return problem.budget().is_costly() ? 2 : 4;
}

// Whether jets taken under one set of dead times would mislead under the other.
bool delays_differ(const Structure& x, const Structure& y, double step) {
  return arma::any(arma::abs(x.delay - y.delay) > 1.5 * step + 0.1 * (x.delay + y.delay));
}

// Ladders of jets under a few guesses at the dead times.
class JetStarts {
 public:
  explicit JetStarts(const SearchProblem& problem)
      : data_(problem.data()), settings_(problem.settings()) {
    follow(problem.plain_structure());
    if (!settings_.delay && !ladders_.empty()) {
      follow(with_onsets(data_, problem.plain_structure()));
    }
  }

  // The first ladder has no dead time to get wrong; the last follows the latest estimate.
  void follow(const Structure& structure) {
    constexpr int most_builds = 5;
    if (data_.evaluator() == nullptr && builds_ < most_builds &&
        std::ranges::all_of(ladders_, [&](const WindowLadder& ladder) {
          return delays_differ(ladder.structure(), structure, data_.step());
        })) {
      if (ladders_.size() > 1) {
        ladders_.pop_back();
      }
      ladders_.emplace_back(data_, structure, settings_.window);
      ++builds_;
    }
  }

  // The structure under the dead times of each ladder.
  std::vector<Structure> variants_of(const Structure& structure) const {
    std::vector<Structure> variants(std::max<std::size_t>(ladders_.size(), 1), structure);
    auto variant = variants.begin();
    for (const WindowLadder& ladder : ladders_) {
      variant->delay = ladder.structure().delay;
      variant->may_be_unstable = false;
      ++variant;
    }
    return variants;
  }

  // The best poles of that order, with only their linear parameters fitted.
  Entries starts(const CandidatePool& pool, uword order, const Structure& structure) {
    const bool thorough = order <= thorough_order || best_window_ == 0;
    Proposals proposals;
    if (data_.evaluator() != nullptr) {
      for (auto& [modes, variant] : data_.evaluator()->starts(order, structure)) {
        proposals.push_back({std::move(modes), std::move(variant)});
      }
      return pool.shortlist(reopened(proposals, settings_), order <= thorough_order ? 2 : 1);
    }
    std::vector<Structure> variants = variants_of(structure);
    const bool matched = std::ranges::any_of(variants, [&](const Structure& variant) {
      return !delays_differ(variant, structure, data_.step());
    });
    auto variant = variants.begin();
    for (WindowLadder& ladder : ladders_) {
      if (thorough || !matched || !delays_differ(*variant, structure, data_.step())) {
        const double reach = thorough ? arma::datum::inf : WindowLadder::ratio * 1.1;
        for (auto& [window, modes] :
             ladder.modes(order, best_window_ / reach, (best_window_ + 1e-9) * reach)) {
          proposals.push_back({mirrored(modes), *variant, window});
          if (!settings_.stable && (thorough || structure.may_be_unstable) && is_unstable(modes)) {
            proposals.push_back({modes, *variant, window});
            proposals.back().structure.may_be_unstable = true;
          }
        }
      }
      ++variant;
    }
    Entries best = pool.shortlist(reopened(proposals, settings_), thorough ? 2 : 1);
    best_window_ = best.empty() ? 0 : best.front().window;
    return best;
  }

 private:
  const FitData& data_;
  const IdentifySettings& settings_;
  std::list<WindowLadder> ladders_;
  int builds_ = 0;
  double best_window_ = 0;  // at the latest order
};

std::optional<Entry> fit_static_gain(CandidatePool& pool, const JetStarts& jets) {
  Proposals proposals;
  for (Structure& structure : jets.variants_of(pool.problem().plain_structure())) {
    structure.feedthrough = true;
    structure.delay_is_free.assign(structure.delay.n_elem, false);
    proposals.push_back({{}, structure});
    // A feedthrough answers in the very sample in which its input arrives.
    if (!pool.settings().delay) {
      structure.delay += pool.data().step();
      proposals.push_back({{}, structure});
    }
  }
  return pool.refine(pool.shortlist(proposals, 1));
}

Entries without_modes(const CandidatePool& pool, const Structure& structure) {
  // Where a braced list of aggregates throws midway, GCC 12 destroys a member out of its scope.
  Proposals bare(1);
  bare[0].structure = structure;
  return pool.shortlist(bare, 1);
}

// The plant with pairs of poles added, and a real pole if one state is left.
Entries grown_to(const CandidatePool& pool, Entries base, uword order) {
  if (!base.empty() && order > thorough_order) {
    const Entry& from = base.front();
    Proposal proposal{modes_of(from.fit.plant), from.structure()};
    std::ranges::move(separate_peaks(pool.data(), from.fit, (order - from.order()) / 2),
                      std::back_inserter(proposal.modes));
    base = pool.shortlist(reopened({proposal}, pool.settings()), 1);
  }
  while (!base.empty() && base.front().order() < order) {
    const auto more = base.front().order() + 1 < order ? with_pole_pair : with_real_pole;
    base = pool.shortlist(more({pool.problem(), base.front().fit, 0, true}), 1);
  }
  return base;
}

// The best of the jets' poles under `structure`, and of the orders below with more poles.
Entries starts_for(const CandidatePool& pool, JetStarts& jets, uword order, uword previous,
                   const Structure& structure) {
  if (order > 2) {
    jets.follow(structure);
  }
  Entries starts = jets.starts(pool, order, structure);
  for (uword base = previous - (order <= thorough_order && previous > 0 ? 1 : 0); base <= previous;
       ++base) {
    Entries bases;
    if (base == 0) {
      bases = without_modes(pool, structure);
    } else if (const std::optional<Entry> known = pool.leader(base)) {
      bases.push_back(*known);
    }
    std::ranges::move(grown_to(pool, std::move(bases), order), std::back_inserter(starts));
  }
  return starts;
}

// One state at a time, and later about a quarter more.
uword next_order(uword order, uword highest) {
  return std::min(order + std::max<uword>(2 * (order / thorough_order), 1), highest);
}

std::optional<Entry> fit_order(CandidatePool& pool, Entries starts) {
  // Even an order that loses must be fitted well enough to grow the next ones from.
  const std::optional<Entry> rival = pool.leader();
  const double slack = 2 * pool.problem().criterion().state_penalty();
  std::optional<Entry> best =
      pool.refine(std::move(starts), rival ? rival->score + slack : arma::datum::inf);
  if (best && best->order() <= thorough_order &&
      (!rival || best->score - best->undriven < rival->score + slack / 2)) {
    vary_structure(pool, *best);
  }
  return best;
}

std::optional<Entry> sweep_white(CandidatePool& pool, JetStarts& jets,
                                 const std::optional<Entry>& paths) {
  SearchProblem& problem = pool.problem();
  const uword highest = problem.highest_order(true);
  Pilot pilot(pool.data());
  if (problem.settings().feedthrough.value_or(true)) {
    pilot.judge(fit_static_gain(pool, jets));
  }
  if (paths) {
    Proposal bare = paths->proposal();
    bare.structure.disturbance = problem.plain_structure().disturbance;
    CandidatePool own(problem, Purpose::starts);
    pilot.judge(own.refine(own.shortlist({bare}, 1)));
  }
  double last_gain = 0;
  for (uword order = 0;
       order < highest && (problem.settings().order || pilot.may_gain_beyond(order));) {
    const uword previous = std::exchange(order, next_order(order, highest));
    problem.set_stage(0.4 * order / (order + 4.0), "searching orders");
    const std::optional<Entry> below = previous > 0 ? pool.leader(previous) : std::nullopt;
    const Structure structure = below ? below->structure() : problem.plain_structure();
    const double before = pool.leader().value_or(Entry{}).score;
    const std::optional<Entry> best =
        fit_order(pool, starts_for(pool, jets, order, previous, structure));
    // The order below was far ahead, and so not refined to its last digits. This may win by those.
    const double gain = best ? before - best->score : 0;
    if (below && order <= thorough_order && gain > 0 && gain < last_gain / 20) {
      pilot.judge(fit_order(pool, {*below}));
    }
    last_gain = gain;
    pilot.judge(best);
  }
  return pilot.best();
}

// No plant at all, under the simple disturbance that the outputs ask for.
std::optional<Entry> disturbance_alone(const CandidatePool& pool) {
  const Entries white = without_modes(pool, pool.problem().plain_structure());
  if (white.empty()) {
    return std::nullopt;
  }
  const Entries coloured =
      pool.shortlist(with_disturbance_up_to({pool.problem(), white[0].fit}, 2), 1);
  return coloured.empty() ? white[0] : coloured[0];
}

// Each order starts under the disturbance of the one below, and then chooses its own.
void sweep_coloured(CandidatePool& pool, const CandidatePool& white, JetStarts& jets) {
  SearchProblem& problem = pool.problem();
  const std::optional<Entry> bare = disturbance_alone(pool);
  if (!bare) {
    return;
  }
  Entry below = *bare;
  const uword highest = problem.highest_order(true);
  for (uword order = 1; order <= std::min(thorough_order, highest); ++order) {
    problem.set_stage(0.4 + 0.3 * order / thorough_order, "searching orders");
    const Structure structure = below.structure();
    Entries starts = starts_for(pool, jets, order, order - 1, structure);
    if (const std::optional<Entry> known = white.leader(order)) {
      Proposal proposal = known->proposal();
      proposal.structure.disturbance = structure.disturbance;
      std::ranges::move(pool.shortlist({proposal}, 1), std::back_inserter(starts));
    }
    if (std::optional<Entry> best = fit_order(pool, std::move(starts))) {
      if (best->score - best->undriven < below.score - below.undriven) {
        challenge(pool, *best, with_disturbance_up_to({problem, best->fit}, rough_order(problem)),
                  1);
      }
      below = *best;
    }
    if (const std::optional<Entry> best = pool.leader();
        best && order >= best->order() + order_patience) {
      break;
    }
  }
}

}  // namespace

std::optional<Entry> fit_paths(SearchProblem& problem) {
  constexpr int most_rounds = 3;
  CandidatePool pool(problem, Purpose::starts);
  const std::optional<Entry> bare = disturbance_alone(pool);
  if (!bare) {
    return std::nullopt;
  }
  Entry entry = *bare;
  for (int round = 0; round < most_rounds; ++round) {
    std::optional<Entry> more =
        pool.refine(pool.shortlist(with_more_paths({problem, entry.fit}), 1));
    // An input that resembles another seems to have a path, until that one has its own.
    while (more && challenge(pool, *more, with_fewer_poles({problem, more->fit}), 1)) {
    }
    if (!more || more->order() <= entry.order() || !(more->score < entry.score)) {
      break;
    }
    entry = *more;
    vary_structure(pool, entry);
    challenge(pool, entry, with_disturbance_up_to({problem, entry.fit}, 2), 1);
  }
  return entry.order() > 0 ? std::optional(entry) : std::nullopt;
}

void sweep_orders(CandidatePool& pool) {
  SearchProblem& problem = pool.problem();
  JetStarts jets(problem);
  if (pool.data().evaluator() != nullptr) {
    sweep_white(pool, jets, std::nullopt);
    return;
  }
  CandidatePool white(problem, Purpose::starts);
  const bool by_paths =
      pool.data().outputs() == 1 && pool.data().inputs() > 1 && !problem.settings().order;
  const std::optional<Entry> paths = by_paths ? fit_paths(problem) : std::nullopt;
  if (paths) {
    jets.follow(paths->structure());
  }
  std::optional<Entry> pilot = sweep_white(white, jets, paths);
  if (!pilot) {
    return;
  }
  // Under feedback a fit without the disturbance is biased, and so leaves a misfit that the plant
  // does not have. It is the measure only if a fit with the disturbance leaves one too.
  CandidatePool looped(problem);
  if (problem.settings().feedback) {
    sweep_coloured(looped, white, jets);
  }
  const bool linear =
      looped.leader() && bursts_in(octaves_of(pool.data(), looped.leader()->fit.plant)).is_zero();
  Entry in_loop = looped.leader().value_or(Entry{});
  problem.set_misfit(linear ? misfit_by(looped, in_loop) : misfit_by(white, *pilot));
  const bool plain = pool.data().misfit().is_zero();
  const auto under_the_floor = [&](const Entries& entries) {
    Proposals proposals;
    std::ranges::transform(entries, std::back_inserter(proposals), &Entry::proposal);
    return plain ? entries : pool.shortlist(proposals, proposals.size());
  };
  for (Entry& entry : under_the_floor(linear ? looped.entries() : Entries{})) {
    pool.enter(entry);
  }
  Entries own =
      under_the_floor({problem.settings().order ? white.leader().value_or(*pilot) : *pilot});
  const Entries coloured =
      own.empty() || pool.budget().is_large(pilot->order())
          ? Entries{}
          : pool.shortlist(with_disturbance_up_to({problem, own[0].fit}, rough_order(problem)), 1);
  // Among many outputs, chance alone gives one some colour or misfit. That changes no plant.
  constexpr double slight = 0.002;  // of the variance
  const double change = own.empty() ? arma::datum::inf
                                    : 2 * own[0].fit.cost - pilot->fit.cost -
                                          (coloured.empty() ? own : coloured)[0].fit.cost;
  if (!linear && !pool.budget().is_hasty() &&
      (pilot->order() <= thorough_order || !pool.budget().is_costly()) &&
      (std::abs(change) > slight * arma::accu(pool.data().present()) ||
       has_lasting_mode(pool.data(), pilot->fit.plant))) {
    sweep_coloured(pool, white, jets);
  }
  pool.refine(coloured, pool.leader().value_or(Entry{}).score);
  if (paths) {
    if (std::optional<Entry> entry = pool.refine(pool.shortlist({paths->proposal()}, 1))) {
      challenge(pool, *entry, with_other_disturbance({problem, entry->fit}), 1);
      vary_structure(pool, *entry);
      pool.refine({*entry});
    }
  }
  own = plain ? white.entries() : own;
  std::ranges::stable_sort(own, {}, &Entry::score);
  for (Entry& entry : own) {
    pool.enter(entry);
  }
}

}  // namespace imrep
