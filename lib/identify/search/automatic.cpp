#include "identify/search/automatic.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "identify/checks/data_checks.hpp"
#include "identify/fit/physical_model.hpp"
#include "identify/search/local_search.hpp"
#include "identify/search/long_record.hpp"
#include "identify/search/order_sweep.hpp"
#include "model/image/realisation.hpp"

namespace imrep {
namespace {

using arma::uword;

IdentifySettings in_steps(IdentifySettings settings, const FitData& data, double time_unit) {
  if (settings.delay) {
    require(settings.delay->max() < 0.75 * data.longest() * time_unit, Status::insufficient_data,
            "a dead time of ", settings.delay->max(),
            " leaves too few samples of a record that lasts ", data.longest() * time_unit);
    *settings.delay /= time_unit;
  }
  if (settings.window) {
    require(
        *settings.window >= 2 * time_unit && *settings.window < 0.9 * data.longest() * time_unit,
        Status::insufficient_data, "option window is ", *settings.window,
        " but must span at least two steps of ", time_unit, " and less than the record's ",
        data.longest() * time_unit);
    *settings.window /= time_unit;
  }
  return settings;
}

std::vector<Candidate> candidates_of(const Contest& contest, const Entry& chosen,
                                     const Units& units) {
  std::vector<Candidate> candidates;
  const auto add = [&](const Entry& entry, bool is_chosen) {
    const Structure& structure = entry.fit.plant.structure;
    // Of those that differ only in what a candidate does not show, the first and best stays.
    if (std::any_of(candidates.begin(), candidates.end(), [&](const Candidate& listed) {
          return listed.order == entry.fit.plant.order() && listed.hold == structure.hold &&
                 listed.feedthrough == structure.feedthrough &&
                 arma::all((listed.input_delay > 0) == (structure.delay > 0));
        })) {
      return;
    }
    candidates.push_back({entry.fit.plant.order(), structure.hold, structure.feedthrough,
                          units.time * structure.delay, units.time * entry.window,
                          100 * (1 - arma::mean(arma::sqrt(entry.fit.variance))),
                          contest.score(entry) - contest.score(chosen), is_chosen});
  };
  add(chosen, true);
  Entries entries = contest.entries();
  std::stable_sort(entries.begin(), entries.end(), contest.by_score());
  for (const Entry& entry : entries) {
    add(entry, false);
  }
  std::stable_sort(candidates.begin(), candidates.end(),
                   [](const Candidate& x, const Candidate& y) { return x.order < y.order; });
  return candidates;
}

std::vector<std::string> open_choices(const IdentifySettings& settings) {
  std::vector<std::string> names;
  for (const auto& [name, given] : {std::pair{"order", settings.order.has_value()},
                                    {"window", settings.window.has_value()},
                                    {"hold", settings.hold.has_value()},
                                    {"delay", settings.delay.has_value()},
                                    {"feedthrough", settings.feedthrough.has_value()}}) {
    if (!given) {
      names.emplace_back(name);
    }
  }
  return names;
}

}  // namespace

Model identify_automatic(const Dataset& data, const IdentifySettings& settings) {
  const Units units = units_of(data, settings.offset);
  const FitData fit_data(dimensionless_segments(data, units));
  require(fit_data.samples() >= least_samples(data, settings), Status::insufficient_data,
          "too few samples: gaps and missing inputs leave ", fit_data.samples(),
          " in stretches of three or more");
  Contest contest(fit_data, in_steps(settings, fit_data, units.time));
  if (is_long(fit_data)) {
    sweep_views(contest);
  } else {
    sweep_orders(contest);
  }
  const Entry best = settle(contest);
  Model model = physical_model(best.fit.plant, covariance_of(fit_data, best.fit), units);
  if (settings.delay) {
    model.input_delay = *settings.delay;  // to the bit
  }
  // An order that was asked for may be more than the data hold.
  if (Reduction reduction = minimal_realisation(model.system);
      reduction.system.order() < model.system.order()) {
    require(!settings.order, Status::no_solution, "the data are explained exactly by order ",
            reduction.system.order(), ", so no minimal model has the order ", model.system.order());
    model.system = std::move(reduction.system);
    model.uncertainty = {};
  }
  model.image = image_of(model.system, settings.lambda, &model.warnings);
  if (const uword unused = total_samples(data) - fit_data.samples();
      10 * unused > total_samples(data)) {
    model.warnings.push_back(
        {"unused_samples", text(unused, " of ", total_samples(data),
                                " samples were left out, since their inputs are missing or they "
                                "lie alone between gaps")});
  }
  model.origin.method = "auto";
  model.origin.automatic = open_choices(settings);
  model.origin.window = units.time * best.window;
  model.origin.candidates = candidates_of(contest, best, units);
  return model;
}

}  // namespace imrep
