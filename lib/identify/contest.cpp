#include "identify/contest.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "identify/input_clues.hpp"

namespace imrep {

using arma::uword;

bool same_structure(const ModalPlant& x, const ModalPlant& y) {
  const auto pins = [](const ModalPlant& plant) {
    return std::count_if(plant.sections.begin(), plant.sections.end(),
                         [](const Section& section) { return section.pinned; });
  };
  return x.order() == y.order() && x.structure.hold == y.structure.hold &&
         x.structure.feedthrough == y.structure.feedthrough &&
         arma::all((x.structure.delay > 0) == (y.structure.delay > 0)) && pins(x) == pins(y) &&
         is_unstable(modes_of(x)) == is_unstable(modes_of(y));
}

Contest::Contest(const FitData& data, const IdentifySettings& settings)
    : data_(data),
      settings_(settings),
      likely_hold_(settings.hold ? *settings.hold : likely_hold(data)),
      criterion_(data, likely_hold_, arma::ones(data.outputs())),
      variance_(data.outputs(), arma::fill::ones) {}

void Contest::clear() {
  entries_.clear();
  leading_ = closest_ = {};
}

Structure Contest::plain_structure() const {
  Structure structure;
  structure.hold = likely_hold_;
  structure.feedthrough = settings_.feedthrough.value_or(false);
  structure.offset = settings_.offset;
  structure.least_decay = settings_.stable ? 0.01 / data_.longest() : 0;
  structure.delay = settings_.delay.value_or(arma::vec(data_.inputs(), arma::fill::zeros));
  structure.delay_is_free.assign(data_.inputs(), false);
  if (!settings_.delay) {
    open_delays(structure);
  }
  return structure;
}

void Contest::set_stage(double fraction, const char* name) {
  fraction_ = std::max(fraction_, fraction);
  stage_ = name;
  settings_.progress.report(fraction_, stage_);
}

Entries Contest::shortlist(const Proposals& proposals, std::size_t count) const {
  settings_.progress.report(fraction_, stage_);
  Entries fitted(proposals.size());
  run_tasks(proposals.size(), settings_.threads, [&](std::size_t i) {
    const Proposal& proposal = proposals[i];
    fitted[i] = {
        fit_linear(data_, plant_with(proposal.modes, proposal.structure, data_), variance_),
        proposal.window};
  });
  std::erase_if(fitted, [](const Entry& entry) { return !std::isfinite(entry.fit.cost); });
  std::stable_sort(fitted.begin(), fitted.end(),
                   [&](const Entry& x, const Entry& y) { return score(x) < score(y); });
  fitted.resize(std::min(count, fitted.size()));
  return fitted;
}

RefineLimits Contest::limits_against(const Entry& entry, double rival_score, int iterations) const {
  const double inflation = criterion_.inflation();
  return {iterations, 0.3 * inflation, entry.fit.cost - (score(entry) - rival_score) * inflation};
}

std::optional<Entry> Contest::race(Entries starts, const Entry* rival) {
  if (starts.empty()) {
    return std::nullopt;
  }
  const auto by_score = [&](const Entry& x, const Entry& y) { return score(x) < score(y); };
  double rival_score = rival != nullptr ? score(*rival) : arma::datum::inf;
  std::vector<Refinement> runners;
  for (Entry& start : starts) {
    runners.emplace_back(data_, start.fit);
  }
  // In short heats, so that each runner meets the others' progress and the caller can cancel.
  const int heats = 12;
  constexpr int steps_per_heat = 2;
  const auto running = [](const Refinement& runner) { return !runner.finished(); };
  for (int heat = 0; heat < heats && std::any_of(runners.begin(), runners.end(), running); ++heat) {
    settings_.progress.report(fraction_, stage_);
    run_tasks(starts.size(), settings_.threads, [&](std::size_t i) {
      runners[i].advance(limits_against(starts[i], rival_score, steps_per_heat));
      starts[i].fit = runners[i].fit();
    });
    rival_score =
        std::min(rival_score, score(*std::min_element(starts.begin(), starts.end(), by_score)));
  }
  for (const Entry& entry : starts) {
    enter(entry);
  }
  return *std::min_element(starts.begin(), starts.end(), by_score);
}

void Contest::enter(const Entry& entry) {
  const auto twin = std::find_if(entries_.begin(), entries_.end(), [&](const Entry& other) {
    return same_structure(entry.fit.plant, other.fit.plant);
  });
  if (twin == entries_.end()) {
    entries_.push_back(entry);
  } else if (score(entry) < score(*twin)) {
    *twin = entry;
  }
  bool changed = update(closest_, entry.fit);
  variance_ = changed ? entry.fit.variance : variance_;
  if (leading_.correlation_times.is_empty()) {
    leading_ = closest_;
  }
  // The leader's residual may still hold dynamics, and the closest fit has absorbed some noise:
  // the noise's true correlation time lies between theirs.
  do {
    const double w = 0.5;
    criterion_ = {
        data_, likely_hold_,
        arma::pow(leading_.correlation_times, w) % arma::pow(closest_.correlation_times, 1 - w)};
    const auto by_score = [&](const Entry& x, const Entry& y) { return score(x) < score(y); };
    changed = update(leading_, std::min_element(entries_.begin(), entries_.end(), by_score)->fit);
  } while (changed);
}

bool Contest::update(Yardstick& yardstick, const Fit& fit) {
  // The colour of the residual changes little unless its size does.
  if (fit.cost > yardstick.cost - 0.02 * arma::accu(fit.counts)) {
    return false;
  }
  yardstick =
      fit.cost == closest_.cost ? closest_ : Yardstick{fit.cost, correlation_times(data_, fit)};
  return true;
}

std::optional<Entry> Contest::leader(std::optional<uword> order) const {
  const std::optional<uword> wanted = order ? order : settings_.order;
  const Entry* best = nullptr;
  for (const Entry& entry : entries_) {
    const uword n = entry.fit.plant.order();
    const bool allowed = wanted ? n == *wanted : n <= settings_.max_order.value_or(n);
    if (allowed && (best == nullptr || score(entry) < score(*best))) {
      best = &entry;
    }
  }
  return best != nullptr ? std::optional(*best) : std::nullopt;
}

}  // namespace imrep
