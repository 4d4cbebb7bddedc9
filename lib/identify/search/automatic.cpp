#include "identify/search/automatic.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "identify/checks/data_checks.hpp"
#include "identify/checks/diagnostics.hpp"
#include "identify/checks/model_warnings.hpp"
#include "identify/fit/mode_evidence.hpp"
#include "identify/fit/output_lags.hpp"
#include "identify/fit/physical_model.hpp"
#include "identify/search/local_search.hpp"
#include "identify/search/long_record.hpp"
#include "identify/search/marginal_poles.hpp"
#include "identify/search/order_sweep.hpp"
#include "identify/search/process_forms.hpp"
#include "model/image/realisation.hpp"
#include "model/simulate/validation.hpp"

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

// In percent per output, of a free run about its mean error.
arma::vec free_run_fit(const FitData& data, const Fit& fit) {
  arma::vec spread = arma::sqrt(free_run_variance(data, fit));
  return spread.transform([](double error) { return fit_percent(error, 1); });
}

std::vector<Candidate> candidates_of(const CandidatePool& pool, const Entry& chosen,
                                     const Units& units) {
  std::vector<Candidate> candidates;
  const auto add = [&](const Entry& entry, bool is_chosen) {
    const Structure& structure = entry.structure();
    // Of those that differ only in what a candidate does not show, the first and best stays.
    if (std::ranges::none_of(candidates, [&](const Candidate& listed) {
          return listed.order == entry.order() && listed.hold == structure.hold &&
                 listed.feedthrough == structure.feedthrough &&
                 arma::all((listed.input_delay > 0) == (structure.delay > 0));
        })) {
      candidates.push_back({entry.order(), structure.hold, structure.feedthrough,
                            units.time * structure.delay, units.time * entry.window,
                            arma::mean(free_run_fit(pool.data(), entry.fit)),
                            entry.score - chosen.score, is_chosen});
    }
  };
  add(chosen, true);
  Entries entries = pool.entries();
  std::ranges::stable_sort(entries, {}, &Entry::score);
  for (const Entry& entry : entries) {
    if (!entry.spurious && entry.order() <= pool.problem().highest_order()) {
      add(entry, false);
    }
  }
  std::ranges::stable_sort(candidates, {}, &Candidate::order);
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

using Openings = std::vector<std::optional<uword>>;

// What the user says of the records' starts holds for the segments that open them.
KnownStarts known_starts(const FitData& data, const Openings& openings,
                         const IdentifySettings& settings) {
  KnownStarts starts(data.segments().size());
  for (uword segment = 0; segment < starts.size(); ++segment) {
    if (settings.at_rest == false || std::ranges::count(openings, segment) > 0) {
      starts[segment] = settings.at_rest;
    }
    // With no offset, rest under other inputs than zero is one free start among many.
    if (!settings.offset && !starts[segment] &&
        arma::any(data.segments()[segment].inputs.row(0) != 0)) {
      starts[segment] = false;
    }
  }
  return starts;
}

void enter_model(CandidatePool& pool, const Model& model, const Units& units) {
  const StateSpace& system = model.system;
  Proposal proposal{modes_of(units.time * system.a, system.c.each_col() / units.output_scale.t()),
                    pool.problem().plain_structure(), model.origin.window / units.time};
  proposal.structure.hold = model.hold;
  proposal.structure.feedthrough = !system.d.is_zero();
  proposal.structure.may_be_unstable = is_unstable(proposal.modes);
  proposal.structure.delay = model.input_delay / units.time;
  for (Entry& entry : pool.shortlist(reopened({proposal}, pool.settings()), 1)) {
    pool.refine({pool.with_disturbance_selected(entry).value_or(entry)});
  }
}

Entry best_free_model(CandidatePool& pool, Warnings& warnings) {
  if (pool.entries().empty()) {
    is_long(pool.data()) ? sweep_views(pool) : sweep_orders(pool);
  }
  Entry best = settle(pool);
  pool.problem().set_stage(0.9, "refining");
  if (settle_marginal_poles(pool, best)) {
    warnings.push_back({"uncertain_gain",
                        "the model has a pole on the imaginary axis, which this record cannot tell "
                        "from one that dies out over about its length. If the plant settles, "
                        "record for longer or set the option stable"});
  }
  const bool delay_is_open = !pool.settings().delay;
  while (challenge(pool, best, with_fewer_zeros(best.fit, delay_is_open), 1)) {
  }
  if (delay_is_open && !best.structure().vanishing_markov.is_empty()) {
    challenge(pool, best, with_simpler_delay(pool.data(), best.fit), 1);
  }
  converge(pool.problem(), best);
  if (pool.problem().is_large(best.order())) {
    best = pool.with_disturbance_selected(best, 2).value_or(best);
  }
  return best;
}

void warn_of_order_limit(Model& model, const CandidatePool& pool, const Entry& best) {
  const uword limit = pool.problem().highest_order();
  const bool by_option = limit < pool.problem().highest_order(1);
  const bool binds = by_option
                         ? std::ranges::any_of(pool.entries(),
                                               [&](const Entry& entry) {
                                                 return entry.order() > limit && entry.beats(best);
                                               })
                         : best.order() + 1 >= limit && best.order() > 1;
  if (binds && !pool.settings().order) {
    add_warning(model, "order_limit", "the search ended on its limit of ", limit,
                " states, set by ",
                by_option                           ? "the option max_order"
                : limit == limits::identified_order ? "the library"
                                                    : "the number of samples",
                ", so the plant may have modes that the model lacks");
  }
}

// With the fewest states for the outputs' lags that cost the fit next to nothing.
Model with_lags_in_states(const Model& model, const Record& record, const arma::vec& lags,
                          uword highest_order) {
  constexpr uword most_states = 20;
  constexpr double slight_gain = 0.1;  // percent
  const uword room =
      std::min((highest_order - model.system.order()) / arma::accu(lags > 0), most_states);
  const auto fit_with = [&](uword states) {
    return validate(with_output_lags(model, lags, states), record).fit;
  };
  const arma::vec closest = fit_with(room);
  uword states = 1;
  while (states < room &&
         arma::any(fit_with(states) < closest - slight_gain - 0.02 * (100 - closest))) {
    ++states;
  }
  return with_output_lags(model, lags, states);
}

// An order that was asked for may be more than the data hold.
void make_minimal(Model& model, const IdentifySettings& settings) {
  if (Reduction reduction = minimal_realisation(model.system);
      reduction.system.order() < model.system.order()) {
    require(!settings.order, Status::no_solution, "the data are explained exactly by order ",
            reduction.system.order(), ", so no minimal model has the order ", model.system.order());
    model.system = std::move(reduction.system);
    model.uncertainty = {};
  }
}

}  // namespace

Model identify_automatic(const Dataset& data, const IdentifySettings& settings,
                         const Model* earlier) {
  require(settings.form == Form::free || data.output_names.size() == 1, Status::invalid_option,
          "option form describes one output, but the data have ", data.output_names.size(),
          "; identify them one at a time");
  const Units units = units_of(data, settings.offset);
  Openings openings;
  const FitData fit_data(dimensionless_segments(data, units, &openings));
  require(fit_data.samples() >= least_samples(data, settings), Status::insufficient_data,
          "too few samples: gaps and missing inputs leave ", fit_data.samples(),
          " in stretches of three or more");
  SearchProblem problem(fit_data, in_steps(settings, fit_data, units.time),
                        known_starts(fit_data, openings, settings));
  CandidatePool pool(problem);
  if (earlier != nullptr && earlier->system.order() > 0 && problem.is_costly() &&
      settings.form == Form::free) {
    enter_model(pool, *earlier, units);
  }
  Warnings warnings;
  const Entry free = best_free_model(pool, warnings);
  const Entry best = settings.form == Form::free ? free : best_of_form(problem, free);
  Model model = physical_model(fit_data, best.fit, units);
  if (settings.form == Form::free) {
    model.warnings = warnings;
    warn_of_order_limit(model, pool, best);
  } else {
    Model rival = physical_model(fit_data, free.fit, units);
    measure_fit(rival, data);
    model.origin.form = {std::string(name_of(settings.form)), free.order(), rival.origin.fit[0],
                         best.score - free.score};
  }
  if (settings.delay) {
    model.input_delay = *settings.delay;  // to the bit
  }
  if (const arma::uvec& lags = best.structure().output_lag; arma::any(lags)) {
    const Record& longest = *std::ranges::max_element(
        data.records, {}, [](const Record& record) { return record.clock.size(); });
    model = with_lags_in_states(model, longest, units.time * arma::conv_to<arma::vec>::from(lags),
                                settings.max_order.value_or(limits::identified_order));
  }
  make_minimal(model, settings);
  model.image = image_of(model.system, settings.lambda, &model.warnings);
  if (const uword unused = total_samples(data) - fit_data.samples();
      10 * unused > total_samples(data)) {
    add_warning(model, "unused_samples", unused, " of ", total_samples(data),
                " samples were left out, since their inputs are missing or they lie alone between "
                "gaps");
  }
  Origin& origin = model.origin;
  origin.method = "auto";
  origin.automatic = open_choices(settings);
  origin.window = units.time * best.window;
  origin.candidates = candidates_of(pool, best, units);
  std::ranges::find_if(origin.candidates, &Candidate::chosen)->order = model.system.order();
  for (const std::optional<uword> segment : openings) {
    origin.at_rest.push_back(segment && best.structure().at_rest[*segment]);
  }
  return model;
}

}  // namespace imrep
