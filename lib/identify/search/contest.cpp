#include "identify/search/contest.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "identify/fit/cross_validation.hpp"
#include "identify/search/input_clues.hpp"

namespace imrep {

using arma::uword;

namespace {

// Whether two plants differ only in the values of their parameters.
bool same_structure(const ModalPlant& x, const ModalPlant& y) {
  const auto pins = [](const ModalPlant& plant) {
    return std::count_if(plant.sections.begin(), plant.sections.end(),
                         [](const Section& section) { return section.pinned; });
  };
  return x.order() == y.order() && x.structure.hold == y.structure.hold &&
         x.structure.feedthrough == y.structure.feedthrough &&
         arma::all((x.structure.delay > 0) == (y.structure.delay > 0)) && pins(x) == pins(y) &&
         arma::accu(x.structure.vanishing_markov) == arma::accu(y.structure.vanishing_markov) &&
         is_unstable(modes_of(x)) == is_unstable(modes_of(y));
}

bool broke_down(const Entry& entry) {
  return !std::isfinite(entry.fit.cost);
}

// Whether two plants will converge to one: each pole lies well within the bandwidth of its twin.
bool same_valley(const ModalPlant& x, const ModalPlant& y) {
  const Modes left = modes_of(x);
  const Modes right = modes_of(y);
  return same_structure(x, y) && arma::abs(x.structure.delay - y.structure.delay).max() < 0.2 &&
         std::equal(left.begin(), left.end(), right.begin(), right.end(),
                    [](const Mode& a, const Mode& b) {
                      return std::abs(a.pole - b.pole) <= 0.1 * std::abs(a.pole.real());
                    });
}

}  // namespace

uword highest_order(const FitData& data, const IdentifySettings& settings) {
  if (settings.order) {
    return *settings.order;
  }
  constexpr uword default_highest = 30;
  const uword per_state = 4 * (data.inputs() + data.outputs()) + 3 * data.segments().size() / 2;
  const uword affordable = std::max<uword>(data.samples() * data.outputs() / per_state, 1);
  return std::min(settings.max_order.value_or(default_highest), affordable);
}

Contest::Contest(const FitData& data, const IdentifySettings& settings)
    : data_(data),
      settings_(settings),
      likely_hold_(settings.hold ? *settings.hold : likely_hold(data)),
      input_surprises_(input_surprises(data)),
      criterion_(data, likely_hold_, {arma::ones(data.outputs())}),
      variance_(data.outputs(), arma::fill::ones),
      blind_time_(settings.delay ? blind_time_for(data, settings.delay->max()) : 0) {}

void Contest::skip_unknown_past() {
  const std::optional<Entry> best = leader();
  const double wanted =
      best ? blind_time_for(data_, best->fit.plant.structure.delay.max()) : blind_time_;
  if (wanted <= blind_time_ && wanted >= 0.7 * blind_time_) {
    return;
  }
  blind_time_ = 1.1 * wanted;
  leading_ = closest_ = {};
  Entries refitted = std::exchange(entries_, {});
  run_tasks(refitted.size(), settings_.threads, [&](std::size_t i) {
    Fit& fit = refitted[i].fit;
    const double optimism = fit.optimism;
    fit.plant.structure.blind_time = blind_time_;
    fit = fit_linear(data_, fit.plant, fit.variance);
    fit.optimism = optimism;
  });
  std::erase_if(refitted, broke_down);
  std::stable_sort(refitted.begin(), refitted.end(), by_score());
  for (const Entry& entry : refitted) {
    enter(entry);
  }
  refitted.resize(std::min<std::size_t>(refitted.size(), 3));
  race(std::move(refitted));
}

Structure Contest::plain_structure() const {
  Structure structure;
  structure.hold = likely_hold_;
  structure.feedthrough = settings_.feedthrough.value_or(false);
  structure.blind_time = blind_time_;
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
  std::erase_if(fitted, broke_down);
  std::stable_sort(fitted.begin(), fitted.end(), by_score());
  fitted.resize(std::min(count, fitted.size()));
  return fitted;
}

RefineLimits Contest::limits_against(const Entry& entry, double rival_score) const {
  const double inflation = criterion_.inflation();
  return {1, 0.3 * inflation, entry.fit.cost - (score(entry) - rival_score) * inflation};
}

void Contest::run_heats(Entries& starts, double rival_score) const {
  std::vector<Refinement> runners;
  runners.reserve(starts.size());
  for (const Entry& start : starts) {
    runners.emplace_back(data_, start.fit);
  }
  // In short heats, so that each runner meets the others' progress and the caller can cancel.
  constexpr int heats = 24;
  const auto running = [](const Refinement& runner) { return !runner.finished(); };
  for (int heat = 0; heat < heats && std::any_of(runners.begin(), runners.end(), running); ++heat) {
    settings_.progress.report(fraction_, stage_);
    const auto ahead = std::min_element(starts.begin(), starts.end(), by_score());
    rival_score = std::min(rival_score, heat > 1 ? score(*ahead) : rival_score);
    for (std::size_t i = 0; i < starts.size(); ++i) {
      if (&starts[i] != &*ahead && same_valley(starts[i].fit.plant, ahead->fit.plant)) {
        runners[i].stop();
      }
    }
    run_tasks(starts.size(), settings_.threads, [&](std::size_t i) {
      runners[i].advance(limits_against(starts[i], rival_score));
      starts[i].fit = runners[i].fit();
    });
  }
}

std::optional<Entry> Contest::race(Entries starts, double rival_score) {
  if (starts.empty()) {
    return std::nullopt;
  }
  run_heats(starts, rival_score);
  // Optimism only raises a score, so those who are behind without it need not be measured.
  std::stable_sort(starts.begin(), starts.end(), by_score());
  double best_score = arma::datum::inf;
  for (Entry& entry : starts) {
    if (score(entry) > best_score - 0.5) {
      starts.resize(&entry - starts.data());
      break;
    }
    entry.fit.optimism =
        criterion_.coloured() || entries_.empty() ? optimism_of(data_, entry.fit) : 0;
    best_score = std::min(best_score, score(entry));
  }
  for (const Entry& entry : starts) {
    enter(entry);
  }
  return *std::min_element(starts.begin(), starts.end(), by_score());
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
  if (!std::isfinite(leading_.cost)) {
    leading_ = closest_;
  }
  // The leader's residual may still hold dynamics, and the closest fit has absorbed some noise:
  // the noise's true correlation time lies between theirs.
  do {
    criterion_ = {
        data_,
        likely_hold_,
        {arma::sqrt(leading_.traits.correlation_times % closest_.traits.correlation_times),
         closest_.traits.feedback}};
    changed = update(leading_, std::min_element(entries_.begin(), entries_.end(), by_score())->fit);
  } while (changed);
}

bool Contest::update(Yardstick& yardstick, const Fit& fit) {
  // The colour of the residual changes little unless its size does.
  if (fit.cost > yardstick.cost - 0.02 * arma::accu(fit.counts)) {
    return false;
  }
  yardstick = fit.cost == closest_.cost
                  ? closest_
                  : Yardstick{fit.cost, residual_traits(data_, fit, input_surprises_)};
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
