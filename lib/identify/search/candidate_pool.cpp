#include "identify/search/candidate_pool.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "identify/fit/disturbance_fit.hpp"
#include "identify/fit/signal_moments.hpp"

namespace imrep {

using arma::uword;

namespace {

// Whether two plants differ only in the values of their parameters, or in their disturbances.
bool same_structure(const ModalPlant& x, const ModalPlant& y) {
  const auto pins = [](const ModalPlant& plant) {
    return std::ranges::count_if(plant.sections, &Section::pinned);
  };
  const Structure& left = x.structure;
  const Structure& right = y.structure;
  return x.order() == y.order() && left.hold == right.hold &&
         left.feedthrough == right.feedthrough &&
         arma::all((left.delay > 0) == (right.delay > 0)) && pins(x) == pins(y) &&
         arma::accu(left.vanishing_markov) == arma::accu(right.vanishing_markov) &&
         is_unstable(modes_of(x)) == is_unstable(modes_of(y));
}

// Whether two fits will converge to one: each pole lies well within the bandwidth of its twin.
bool same_valley(const ModalPlant& x, const ModalPlant& y) {
  constexpr double near_delay = 0.2;  // steps
  constexpr double near_pole = 0.1;
  return same_structure(x, y) && x.structure.at_rest == y.structure.at_rest &&
         arma::abs(x.structure.delay - y.structure.delay).max() < near_delay &&
         std::ranges::equal(modes_of(x), modes_of(y), [](const Mode& a, const Mode& b) {
           return std::abs(a.pole - b.pole) <= near_pole * std::abs(a.pole.real());
         });
}

}  // namespace

Entry CandidatePool::scored(Fit fit, double window) const {
  const double score = std::isfinite(fit.cost) ? problem_.criterion().score(fit) : arma::datum::inf;
  return {std::move(fit), window, score};
}

Entries CandidatePool::shortlist(const Proposals& proposals, std::size_t count) const {
  problem_.report_progress();
  const Entry* best = find_leader(std::nullopt);
  const arma::vec variance = best != nullptr ? best->fit.variance : arma::ones(data().outputs());
  Entries fitted(proposals.size());
  run_tasks(proposals.size(), [&](std::size_t i) {
    const Proposal& proposal = proposals[i];
    fitted[i] =
        scored(fit_linear(data(), plant_with(proposal.modes, proposal.structure, data()), variance),
               proposal.window);
  });
  std::erase_if(fitted, [](const Entry& entry) { return !std::isfinite(entry.score); });
  std::ranges::stable_sort(fitted, {}, &Entry::score);
  fitted.resize(std::min(count, fitted.size()));
  return fitted;
}

std::optional<Entry> CandidatePool::refine(Entries starts, double rival_score) {
  constexpr int most_steps = 24;
  constexpr double decisive_steps = 50;
  const int steps_alone = problem_.is_costly() ? 1 : 2;  // before the others count as rivals
  if (starts.empty()) {
    return std::nullopt;
  }
  std::ranges::stable_sort(starts, {}, &Entry::score);
  starts.resize(std::min<std::size_t>(starts.size(), problem_.is_costly() ? 2 : starts.size()));
  const double first_rival = rival_score;
  const double first_score = starts.front().score;
  std::vector<Refinement> refinements;
  refinements.reserve(starts.size());
  for (const Entry& start : starts) {
    refinements.emplace_back(data(), start.fit);
  }
  // A step at a time, so that each meets the others' progress and the caller can cancel.
  for (int step = 0; step < most_steps && !std::ranges::all_of(refinements, &Refinement::finished);
       ++step) {
    problem_.report_progress();
    const Entry& ahead = *std::ranges::min_element(starts, {}, &Entry::score);
    // Far ahead of all that went before, a fit needs no more digits to be chosen.
    const double lead =
        std::isfinite(first_rival) ? first_rival - ahead.score : first_score - ahead.score;
    const double tolerance = std::max(problem_.tolerance(), lead / decisive_steps);
    rival_score = std::min(rival_score, step >= steps_alone ? ahead.score : rival_score);
    for (std::size_t i = 0; i < starts.size(); ++i) {
      if (&starts[i] != &ahead && same_valley(starts[i].fit.plant, ahead.fit.plant)) {
        refinements[i].stop();
      }
    }
    run_tasks(starts.size(), [&](std::size_t i) {
      Entry& entry = starts[i];
      refinements[i].advance({1, tolerance, rival_score - entry.score + entry.fit.cost});
      entry = scored(refinements[i].fit(), entry.window);
    });
  }
  // A fit that has lost most of its dead time must answer for the outputs that this excused.
  for (Entry& entry : starts) {
    if (const double due = blind_time_for(data(), entry.structure());
        entry.structure().blind_time > 2 * due) {
      ModalPlant plant = entry.fit.plant;
      plant.structure.blind_time = due;
      entry = scored(fit_linear(data(), std::move(plant), entry.fit.variance), entry.window);
    }
  }
  std::ranges::stable_sort(starts, {}, &Entry::score);
  std::optional<Entry> best;
  for (Entry& entry : starts) {
    enter(entry);
    best = !best || entry.beats(*best) ? entry : *best;
  }
  // Its poles may be right all the same, and no rival that is fitted against it would stand up.
  if (const Entry& ahead = starts.front();
      ahead.spurious && problem_.exploits_feedback(ahead.fit)) {
    const Structure plain = problem_.plain_structure();
    Proposal causal{modes_of(ahead.fit.plant), ahead.structure(), ahead.window};
    causal.structure.hold = plain.hold;
    causal.structure.feedthrough = plain.feedthrough;
    const std::optional<Entry> mended =
        causal.modes.empty() ? std::nullopt : refine(shortlist({causal}, 1), first_rival);
    best = mended && mended->beats(*best) ? mended : best;
  }
  return best;
}

std::optional<Entry> CandidatePool::with_disturbance_selected(const Entry& entry,
                                                              uword highest_order) const {
  problem_.report_progress();
  arma::mat residuals = residuals_of(data(), entry.fit.plant);
  ModalPlant plant = entry.fit.plant;
  run_tasks(data().outputs(), [&](std::size_t output) {
    ArmaModel& model = plant.structure.disturbance[output];
    model = select_disturbance(data(), residuals.unsafe_col(output), model,
                               problem_.criterion().disturbance_penalty(),
                               std::min(highest_order, problem_.highest_disturbance_order()));
  });
  residuals.reset();
  if (plant.structure.white() && entry.structure().white()) {
    return std::nullopt;
  }
  Entry selected = scored(fit_linear(data(), std::move(plant), entry.fit.variance), entry.window);
  return selected.score < entry.score - 1 ? std::optional(std::move(selected)) : std::nullopt;
}

void CandidatePool::enter(Entry& entry) {
  const Entry* best = find_leader(std::nullopt);
  entry.spurious = (best == nullptr || best->spurious || entry.score < best->score) &&
                   problem_.is_spurious(entry.fit);
  keep(entry);
}

void CandidatePool::merge(const CandidatePool& other) {
  for (const Entry& entry : other.entries_) {
    keep(entry);
  }
}

void CandidatePool::rescore() {
  Entries entries = std::exchange(entries_, {});
  for (Entry& entry : entries) {
    entry.score = problem_.criterion().score(entry.fit);
  }
  std::ranges::stable_sort(entries, {}, &Entry::score);
  for (Entry& entry : entries) {
    if (entry.spurious) {
      keep(entry);
    } else {
      enter(entry);
    }
  }
}

void CandidatePool::keep(const Entry& entry) {
  const auto twin = std::ranges::find_if(entries_, [&](const Entry& other) {
    return entry.spurious == other.spurious && same_structure(entry.fit.plant, other.fit.plant);
  });
  if (twin == entries_.end()) {
    entries_.push_back(entry);
  } else if (entry.score < twin->score) {
    *twin = entry;
  }
}

const Entry* CandidatePool::find_leader(std::optional<uword> order) const {
  const std::optional<uword> wanted = order ? order : settings().order;
  const Entry* best = nullptr;
  for (const Entry& entry : entries_) {
    const uword n = entry.order();
    const bool allowed = wanted ? n == *wanted : n <= settings().max_order.value_or(n);
    if (allowed && (best == nullptr || entry.beats(*best))) {
      best = &entry;
    }
  }
  return best;
}

std::optional<Entry> CandidatePool::lowest_score(std::optional<uword> order) const {
  const Entry* best = nullptr;
  for (const Entry& entry : entries_) {
    if (entry.order() == order.value_or(entry.order()) &&
        (best == nullptr || entry.score < best->score)) {
      best = &entry;
    }
  }
  return best != nullptr ? std::optional(*best) : std::nullopt;
}

std::optional<Entry> CandidatePool::leader(std::optional<uword> order) const {
  const Entry* best = find_leader(order);
  return best != nullptr ? std::optional(*best) : std::nullopt;
}

}  // namespace imrep
