#include "identify/search/order_sweep.hpp"

#include <algorithm>
#include <list>

#include "base/parallel.hpp"
#include "identify/fit/mode_evidence.hpp"
#include "identify/search/input_clues.hpp"
#include "identify/search/local_search.hpp"
#include "identify/search/residual_peaks.hpp"
#include "identify/search/window_ladder.hpp"

namespace imrep {
namespace {

using arma::uword;

// A pair of poles shows only two orders on.
constexpr uword patience = 2;

// Of a disturbance that holds a drift and a hum, or one of them. More would go to missing modes.
uword rough_order(const SearchProblem& problem) {
  return problem.is_costly() ? 2 : 4;
}

// Whether jets taken under one set of dead times would mislead under the other.
bool delays_differ(const Structure& x, const Structure& y, double step) {
  const auto differ = [](const arma::vec& a, const arma::vec& b) {
    return arma::any(arma::abs(a - b) > 1.5 + 0.1 * (a + b));
  };
  return differ(x.delay / step, y.delay / step) ||
         differ(arma::conv_to<arma::vec>::from(x.output_lag),
                arma::conv_to<arma::vec>::from(y.output_lag));
}

// Ladders of jets under a few guesses at the dead times.
class JetStarts {
 public:
  explicit JetStarts(const SearchProblem& problem)
      : data_(problem.data()), settings_(problem.settings()) {
    follow(problem.plain_structure());
    if (!settings_.delay) {
      for (const Structure& structure : with_onsets(data_, problem.plain_structure())) {
        follow(structure);
      }
    }
  }

  // The first ladder has no dead time to get wrong; the last follows the latest estimate.
  void follow(const Structure& structure) {
    constexpr int most_builds = 5;
    if (builds_ < most_builds && std::ranges::all_of(ladders_, [&](const WindowLadder& ladder) {
          return delays_differ(ladder.structure(), structure, data_.step());
        })) {
      if (ladders_.size() > 1 &&
          arma::any(ladders_.back().structure().output_lag) == arma::any(structure.output_lag)) {
        ladders_.pop_back();
      }
      ladders_.emplace_back(data_, structure, settings_.window);
      ++builds_;
    }
  }

  // The structure under the dead times of each ladder.
  std::vector<Structure> variants_of(const Structure& structure) const {
    std::vector<Structure> variants(ladders_.size(), structure);
    auto variant = variants.begin();
    for (const WindowLadder& ladder : ladders_) {
      variant->delay = ladder.structure().delay;
      variant->output_lag = ladder.structure().output_lag;
      variant->may_be_unstable = false;
      ++variant;
    }
    return variants;
  }

  // The best poles of that order, with only their linear parameters fitted.
  Entries starts(const CandidatePool& pool, uword order, const Structure& structure) {
    const bool thorough = order <= thorough_order || best_window_ == 0;
    Proposals proposals;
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
    base = pool.shortlist(reopened(more(pool.data(), base.front().fit), pool.settings()), 1);
  }
  return base;
}

// The best of the jets' poles under `structure`, and of the orders below with more poles.
Entries starts_for(const CandidatePool& pool, JetStarts& jets, uword order, uword previous,
                   const Structure& structure) {
  Entries starts = jets.starts(pool, order, structure);
  for (uword base = previous - (order <= thorough_order && previous > 0 ? 1 : 0); base <= previous;
       ++base) {
    Entries bases = base == 0 ? pool.shortlist({{{}, structure}}, 1) : Entries{};
    if (const std::optional<Entry> known = base == 0               ? std::nullopt
                                           : base < thorough_order ? pool.leader(base)
                                                                   : pool.lowest_score(base)) {
      bases = {*known};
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
  std::optional<Entry> best = pool.refine(
      std::move(starts), rival && !rival->spurious ? rival->score + slack : arma::datum::inf);
  if (best && best->order() <= thorough_order &&
      (!rival || best->score < rival->score + slack / 2)) {
    vary_structure(pool, *best, Effort::quick);
  }
  return best;
}

bool is_exhausted(const CandidatePool& pool, uword order) {
  const std::optional<Entry> best = pool.leader();
  // A mode may seem spurious only because others are still missing.
  return best &&
         order >= std::max(best->order(),
                           std::ranges::min_element(pool.entries(), {}, &Entry::score)->order()) +
                      patience;
}

// The fits under white noise. No disturbance can hide a missing mode from them, but a disturbance
// buys them state after state.
class WhiteSweep {
 public:
  WhiteSweep(SearchProblem& problem, JetStarts& jets)
      : problem_(problem), jets_(jets), pool_(problem) {
    if (problem.settings().feedthrough.value_or(true)) {
      fit_static_gain(pool_, jets);
    }
  }

  const CandidatePool& pool() const { return pool_; }
  uword order() const { return order_; }
  bool finished() const {
    return stalled_ || order_ >= problem_.highest_order(patience) || is_exhausted(pool_, order_);
  }

  // A large fit is too valuable to lose for one spare mode.
  void drop_spurious_modes() {
    std::optional<Entry> best = pool_.lowest_score();
    while (finished() && best && best->spurious && best->order() > thorough_order &&
           drop_mode(pool_, *best)) {
    }
  }

  void run_to(uword last) {
    while (order_ < last && !finished()) {
      const uword previous =
          std::exchange(order_, next_order(order_, problem_.highest_order(patience)));
      problem_.set_stage(0.6 * order_ / (order_ + 4.0), "searching orders");
      const std::optional<Entry> below = previous > 0 ? pool_.leader(previous) : std::nullopt;
      const Structure structure = below ? below->structure() : problem_.plain_structure();
      if (order_ > 2) {
        jets_.follow(structure);
      }
      fit_order(pool_, starts_for(pool_, jets_, order_, previous, structure));
      stalled_ = !problem_.settings().order && previous >= thorough_order && gains_little(previous);
    }
  }

 private:
  // Even 32 equal modes take a hundredth off the variance for each state. Of a residual that users
  // no longer see, more is asked.
  bool gains_little(uword previous) const {
    constexpr double unseen_variance = 0.05 * 0.05;
    const std::optional<Entry> before = pool_.lowest_score(previous);
    const std::optional<Entry> after = pool_.lowest_score(order_);
    return before && after &&
           arma::mean(arma::log(before->fit.variance / after->fit.variance)) <
               (order_ - previous) *
                   (arma::mean(after->fit.variance) < unseen_variance ? 0.025 : 0.008);
  }

  SearchProblem& problem_;
  JetStarts& jets_;
  CandidatePool pool_;
  uword order_ = 0;
  bool stalled_ = false;
};

// Each order starts under the disturbance of the one below, and then chooses its own.
void sweep_coloured(CandidatePool& pool, const CandidatePool& white, JetStarts& jets, uword first,
                    uword last) {
  SearchProblem& problem = pool.problem();
  std::optional<Entry> below = pool.leader();
  if (first == 1) {
    const Entries bare = pool.shortlist({{{}, problem.plain_structure()}}, 1);
    below = bare.empty() ? below : pool.with_disturbance_selected(bare[0], 2).value_or(bare[0]);
  }
  for (uword order = first; below && order <= std::min(last, problem.highest_order()); ++order) {
    problem.set_stage(0.7 * order / (order + 4.0), "searching orders");
    const Structure structure = below->structure();
    if (order > 2) {
      jets.follow(structure);
    }
    Entries starts = starts_for(pool, jets, order, order - 1, structure);
    if (const std::optional<Entry> known = white.leader(order)) {
      Proposal proposal{modes_of(known->fit.plant), known->structure(), known->window};
      proposal.structure.disturbance = structure.disturbance;
      std::ranges::move(pool.shortlist({proposal}, 1), std::back_inserter(starts));
    }
    if (std::optional<Entry> best = fit_order(pool, std::move(starts))) {
      if (best->score < below->score) {
        vary_disturbance(pool, *best, rough_order(problem));
      }
      below = best;
    }
    if (is_exhausted(pool, order)) {
      break;
    }
  }
}

// Whether the inputs drive each mode, or more than a thorough sweep would reach, far beyond
// anything that the disturbance could feign.
bool is_evident(const Entry& entry, const FitData& data) {
  if (has_lasting_mode(data, entry.fit.plant)) {
    return false;
  }
  const double evident = std::max(0.1 * arma::mean(data.present()), 100.0);  // per state
  const arma::vec statistics = drive_statistics(data, entry.fit);
  uword states = 0;
  for (uword i = 0; i < statistics.n_elem; ++i) {
    const uword size = entry.fit.plant.sections[i].size;
    states += statistics[i] > evident * size ? size : 0;
  }
  return states == entry.order() || states > thorough_order;
}

void sweep_both(CandidatePool& pool, JetStarts& jets) {
  constexpr uword low_orders = 6;
  WhiteSweep white(pool.problem(), jets);
  CandidatePool coloured(pool.problem());
  uword next = 1;
  // At each doubling of the order, the white sweep must show that it still finds the plant.
  for (uword last = low_orders;; last *= 2) {
    white.run_to(last);
    white.drop_spurious_modes();
    std::optional<Entry> best =
        white.pool().leader(pool.settings().order ? std::optional(white.order()) : std::nullopt);
    const std::optional<Entry> selected =
        best && !pool.problem().is_large(best->order())
            ? pool.with_disturbance_selected(*best, rough_order(pool.problem()))
            : std::nullopt;
    const bool doubtful =
        best && !pool.problem().is_large(best->order()) &&
        (selected ? !pool.problem().is_costly() || !is_evident(*selected, pool.data())
                  : has_lasting_mode(pool.data(), best->fit.plant));
    if (next == 1 && doubtful) {
      sweep_coloured(coloured, white.pool(), jets, 1, low_orders);
      next = low_orders + 1;
    }
    const std::optional<Entry> rival = coloured.leader();
    if (selected && (doubtful || white.finished())) {
      coloured.refine({*selected}, rival ? rival->score : arma::datum::inf);
    } else if (best && !selected) {
      coloured.enter(*best);
    }
    if (white.finished() || is_exhausted(coloured, last)) {
      break;
    }
  }
  if (const std::optional<Entry> best = coloured.leader();
      next > 1 && (!best || best->order() <= thorough_order) && !is_exhausted(coloured, next - 1)) {
    sweep_coloured(coloured, white.pool(), jets, next, thorough_order);
  }
  pool.merge(white.pool());
  pool.merge(coloured);
}

}  // namespace

void sweep_orders(CandidatePool& pool) {
  JetStarts jets(pool.problem());
  sweep_both(pool, jets);
  // Where a free start shapes much of the record, it stands in for so much of the plant that no
  // single change leads from its best model to the best one from rest.
  constexpr double several_decays = 30;
  KnownStarts starts = pool.problem().known_starts();
  const std::optional<Entry> best = pool.leader();
  if (best && std::ranges::count(starts, std::optional<bool>()) > 0 &&
      !pool.problem().is_costly() && std::ranges::count(best->structure().at_rest, false) > 0 &&
      has_lasting_mode(pool.data(), best->fit.plant, several_decays)) {
    std::ranges::replace(starts, std::optional<bool>(), std::optional(true));
    SearchProblem from_rest(pool.data(), pool.settings(), starts);
    from_rest.set_stage(pool.problem().fraction(), "searching orders");
    CandidatePool rested(from_rest);
    sweep_both(rested, jets);
    pool.merge(rested);
    pool.problem().set_stage(from_rest.fraction(), "searching orders");
  }
}

}  // namespace imrep
