#include "identify/search/order_sweep.hpp"

#include <algorithm>
#include <list>

#include "base/parallel.hpp"
#include "identify/search/input_clues.hpp"
#include "identify/search/local_search.hpp"
#include "identify/search/window_ladder.hpp"

namespace imrep {
namespace {

using arma::uword;

// A pair of poles shows only two orders on.
constexpr uword patience = 2;

// The order of a disturbance that holds a drift and a hum. More would go to the missing modes.
constexpr uword rough_disturbance = 4;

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
      ladders_.emplace_back(data_, structure, settings_.window, settings_.threads);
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

  Proposals proposals(uword order, const Structure& structure) {
    Proposals proposals;
    std::vector<Structure> variants = variants_of(structure);
    auto variant = variants.begin();
    for (WindowLadder& ladder : ladders_) {
      const std::vector<Modes>& found = ladder.modes(order);
      for (std::size_t rung = 0; rung < found.size(); ++rung) {
        if (found[rung].empty()) {
          continue;
        }
        proposals.push_back({mirrored(found[rung]), *variant, ladder.window(rung)});
        if (!settings_.stable && is_unstable(found[rung])) {
          proposals.push_back({found[rung], *variant, ladder.window(rung)});
          proposals.back().structure.may_be_unstable = true;
        }
      }
      ++variant;
    }
    return reopened(proposals, settings_);
  }

 private:
  const FitData& data_;
  const IdentifySettings& settings_;
  std::list<WindowLadder> ladders_;
  int builds_ = 0;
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

// The best of the jets' poles under `structure`, and of the orders below with more poles.
Entries starts_for(const CandidatePool& pool, JetStarts& jets, uword order,
                   const Structure& structure) {
  Entries starts = pool.shortlist(jets.proposals(order, structure), 2);
  const auto grow = [&](uword states, Proposals (*more)(const FitData&, const Fit&)) {
    Entries bases;
    if (order == states) {
      bases = pool.shortlist({{{}, structure}}, 1);
    } else if (const auto base = order > states ? pool.leader(order - states) : std::nullopt) {
      bases = {*base};
    }
    for (const Entry& base : bases) {
      std::ranges::move(pool.shortlist(reopened(more(pool.data(), base.fit), pool.settings()), 1),
                        std::back_inserter(starts));
    }
  };
  grow(1, with_real_pole);
  grow(2, with_pole_pair);
  return starts;
}

std::optional<Entry> fit_order(CandidatePool& pool, Entries starts) {
  // Even an order that loses must be fitted well enough to grow the next ones from.
  const std::optional<Entry> rival = pool.leader();
  const double slack = 2 * pool.problem().criterion().state_penalty();
  std::optional<Entry> best = pool.refine(
      std::move(starts), rival && !rival->spurious ? rival->score + slack : arma::datum::inf);
  if (best && (!rival || best->score < rival->score + slack / 2)) {
    vary_structure(pool, *best, Effort::quick);
  }
  return best;
}

bool is_exhausted(const CandidatePool& pool, uword order) {
  const std::optional<Entry> best = pool.leader();
  return best && order >= best->order() + patience;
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
    return order_ >= problem_.highest_order(patience) || is_exhausted(pool_, order_);
  }

  void run_to(uword last) {
    while (order_ < last && !finished()) {
      ++order_;
      problem_.set_stage(0.6 * order_ / (order_ + 4.0), "searching orders");
      const std::optional<Entry> below = order_ > 1 ? pool_.leader(order_ - 1) : std::nullopt;
      const Structure structure = below ? below->structure() : problem_.plain_structure();
      if (order_ > 2) {
        jets_.follow(structure);
      }
      fit_order(pool_, starts_for(pool_, jets_, order_, structure));
    }
  }

 private:
  SearchProblem& problem_;
  JetStarts& jets_;
  CandidatePool pool_;
  uword order_ = 0;
};

// Each order starts under the disturbance of the one below, and then chooses its own.
void sweep_coloured(CandidatePool& pool, const CandidatePool& white, JetStarts& jets, uword first,
                    uword last) {
  SearchProblem& problem = pool.problem();
  std::optional<Entry> below = pool.leader();
  if (first == 1) {
    const Entries bare = pool.shortlist({{{}, problem.plain_structure()}}, 1);
    below = bare.empty()
                ? below
                : pool.with_disturbance_selected(bare[0], rough_disturbance / 2).value_or(bare[0]);
  }
  for (uword order = first; below && order <= std::min(last, problem.highest_order()); ++order) {
    problem.set_stage(0.7 * order / (order + 4.0), "searching orders");
    const Structure structure = below->structure();
    if (order > 2) {
      jets.follow(structure);
    }
    Entries starts = starts_for(pool, jets, order, structure);
    if (const std::optional<Entry> known = white.leader(order)) {
      Proposal proposal{modes_of(known->fit.plant), known->structure(), known->window};
      proposal.structure.disturbance = structure.disturbance;
      std::ranges::move(pool.shortlist({proposal}, 1), std::back_inserter(starts));
    }
    if (std::optional<Entry> best = fit_order(pool, std::move(starts))) {
      if (best->score < below->score) {
        vary_disturbance(pool, *best, rough_disturbance);
      }
      below = best;
    }
    if (is_exhausted(pool, order)) {
      break;
    }
  }
}

// Slow and ringing modes can follow a drift or a hum so closely that they leave white noise.
bool may_hide_disturbance(const Entry& entry, const FitData& data) {
  constexpr double few_decays = 5;
  return std::ranges::any_of(modes_of(entry.fit.plant), [&](const Mode& mode) {
    return -mode.pole.real() * data.longest() < few_decays;
  });
}

}  // namespace

void sweep_orders(CandidatePool& pool) {
  constexpr uword low_orders = 6;
  JetStarts jets(pool.problem());
  WhiteSweep white(pool.problem(), jets);
  CandidatePool coloured(pool.problem());
  uword next = 1;
  // At each doubling of the order, the white sweep must show that it still finds the plant.
  for (uword last = low_orders;; last *= 2) {
    white.run_to(last);
    std::optional<Entry> best =
        white.pool().leader(pool.settings().order ? std::optional(white.order()) : std::nullopt);
    const std::optional<Entry> selected =
        best ? pool.with_disturbance_selected(*best, rough_disturbance) : best;
    if (next == 1 && best && (selected || may_hide_disturbance(*best, pool.data()))) {
      sweep_coloured(coloured, white.pool(), jets, 1, low_orders);
      next = low_orders + 1;
    }
    const std::optional<Entry> rival = coloured.leader();
    if (selected) {
      coloured.refine({*selected}, rival ? rival->score : arma::datum::inf);
    } else if (best) {
      coloured.enter(*best);
    }
    if (white.finished() || is_exhausted(coloured, last)) {
      break;
    }
  }
  if (const std::optional<Entry> best = coloured.leader();
      best && !is_exhausted(coloured, next - 1)) {
    sweep_coloured(coloured, white.pool(), jets,
                   std::max(next + patience, best->order()) - patience,
                   pool.problem().highest_order());
  }
  pool.merge(white.pool());
  pool.merge(coloured);
}

}  // namespace imrep
