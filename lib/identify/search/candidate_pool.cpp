#include "identify/search/candidate_pool.hpp"

#include <algorithm>

#include "base/parallel.hpp"

namespace imrep {

using arma::uword;

bool same_structure(const ModalPlant& x, const ModalPlant& y) {
  const auto pins = [](const ModalPlant& plant) {
    return std::ranges::count_if(plant.sections, &Section::pinned);
  };
  const Structure& left = x.structure;
  const Structure& right = y.structure;
  return x.order() == y.order() && arma::all(driven_states(x) == driven_states(y)) &&
         left.hold == right.hold && left.feedthrough == right.feedthrough &&
         arma::all((left.delay > 0) == (right.delay > 0)) && pins(x) == pins(y) &&
         arma::accu(left.vanishing_markov) == arma::accu(right.vanishing_markov) &&
         is_unstable(modes_of(x)) == is_unstable(modes_of(y));
}

namespace {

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

Entry CandidatePool::scored(Fit fit, double window, double idle) const {
  const double score = std::isfinite(fit.cost) ? problem_.criterion().score(fit) : arma::datum::inf;
  return {std::move(fit), window, score + idle, idle};
}

void CandidatePool::charge_idle_inputs(Entry& entry) const {
  const double idle = problem_.criterion().idle_penalty(entry.fit);
  entry.score += idle - std::exchange(entry.idle, idle);
}

Entries CandidatePool::shortlist(const Proposals& proposals, std::size_t count) const {
  if (proposals.empty()) {
    return {};
  }
  problem_.report_progress();
  const Entry* best = find_leader(std::nullopt);
  const arma::vec variance = best != nullptr ? best->fit.variance : arma::ones(data().outputs());
  Entries fitted(proposals.size());
  run_tasks(proposals.size(), [&](std::size_t i) {
    const Proposal& proposal = proposals[i];
    ModalPlant plant = plant_with(proposal.modes, proposal.structure, data());
    // A shorter dead time excuses fewer outputs.
    plant.structure.blind_time =
        std::min(plant.structure.blind_time, blind_time_for(data(), plant.structure));
    fitted[i] = scored(fit_linear(data(), std::move(plant), variance), proposal.window, 0);
  });
  std::erase_if(fitted, [](const Entry& entry) { return !std::isfinite(entry.score); });
  std::ranges::stable_sort(fitted, {}, &Entry::score);
  Entries best_few;
  for (Entry& entry : fitted) {
    if (best_few.size() == count && !(entry.score < best_few.back().score)) {
      break;
    }
    charge_idle_inputs(entry);
    best_few.insert(std::ranges::upper_bound(best_few, entry.score, {}, &Entry::score), entry);
    best_few.resize(std::min(count, best_few.size()));
  }
  return best_few;
}

std::optional<Entry> CandidatePool::refine(Entries starts, double rival_score) {
  constexpr int most_steps = 24;
  constexpr double decisive_steps = 50;
  if (starts.empty()) {
    return std::nullopt;
  }
  for (Entry& start : starts) {
    start.score -= std::exchange(start.undriven, 0);
  }
  std::ranges::stable_sort(starts, {}, &Entry::score);
  starts.resize(std::min<std::size_t>(starts.size(), budget().starts()));
  const double first_rival = rival_score;
  const double first_score = starts.front().score;
  std::vector<Refinement> refinements;
  refinements.reserve(starts.size());
  for (const Entry& start : starts) {
    refinements.emplace_back(data(), start.fit);
  }
  arma::uvec moved(starts.size(), arma::fill::zeros);
  // A step at a time, so that each meets the others' progress and the caller can cancel.
  for (int step = 0; step < most_steps && !std::ranges::all_of(refinements, &Refinement::finished);
       ++step) {
    problem_.report_progress();
    const Entry& ahead = *std::ranges::min_element(starts, {}, &Entry::score);
    // Far ahead of all that went before, a fit needs no more digits to be chosen.
    const double lead =
        std::isfinite(first_rival) ? first_rival - ahead.score : first_score - ahead.score;
    const double tolerance = std::max(problem_.tolerance(), lead / decisive_steps);
    rival_score = std::min(rival_score, step > 0 ? ahead.score : rival_score);
    for (std::size_t i = 0; i < starts.size(); ++i) {
      if (&starts[i] != &ahead && same_valley(starts[i].fit.plant, ahead.fit.plant)) {
        refinements[i].stop();
      }
    }
    run_tasks(starts.size(), [&](std::size_t i) {
      Entry& entry = starts[i];
      refinements[i].advance({1, tolerance, rival_score - entry.score + entry.fit.cost});
      if (refinements[i].fit().cost < entry.fit.cost) {
        entry = scored(refinements[i].fit(), entry.window, entry.idle);
        moved[i] = 1;
      }
    });
  }
  for (const uword i : arma::uvec(arma::find(moved))) {
    charge_idle_inputs(starts[i]);
  }
  std::ranges::stable_sort(starts, {}, &Entry::score);
  for (Entry& entry : starts) {
    enter(entry);
  }
  return *std::ranges::min_element(starts, {}, &Entry::score);
}

void CandidatePool::enter(Entry& entry) {
  // An order that was asked for is not the data's to refuse.
  const Entry* best = find_leader(std::nullopt);
  if ((purpose_ == Purpose::choice || entry.order() <= Budget::thorough_order) &&
      !settings().order && entry.undriven == 0 &&
      (best == nullptr || entry.score < best->score + Criterion::significant)) {
    entry.undriven = problem_.criterion().undriven_penalty(entry.fit);
    entry.score += entry.undriven;
  }
  const auto twin = std::ranges::find_if(entries_, [&](const Entry& other) {
    return same_structure(entry.fit.plant, other.fit.plant);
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
    const bool allowed =
        wanted ? entry.order() == *wanted : entry.order() <= problem_.highest_order();
    if (allowed && (best == nullptr || entry.score < best->score)) {
      best = &entry;
    }
  }
  return best;
}

std::optional<Entry> CandidatePool::leader(std::optional<uword> order) const {
  const Entry* best = find_leader(order);
  return best != nullptr ? std::optional(*best) : std::nullopt;
}

}  // namespace imrep
