#include "identify/search/automatic.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "identify/checks/data_checks.hpp"
#include "identify/checks/diagnostics.hpp"
#include "identify/checks/model_warnings.hpp"
#include "identify/checks/response_checks.hpp"
#include "identify/fit/disturbance_fit.hpp"
#include "identify/fit/misfit.hpp"
#include "identify/fit/mode_evidence.hpp"
#include "identify/fit/period.hpp"
#include "identify/fit/physical_model.hpp"
#include "identify/fit/signal_moments.hpp"
#include "identify/fit/unseen.hpp"
#include "identify/search/local_search.hpp"
#include "identify/search/long_record.hpp"
#include "identify/search/order_sweep.hpp"
#include "identify/search/process_forms.hpp"
#include "identify/search/rivals.hpp"
#include "model/image/realisation.hpp"
#include "model/simulate/validation.hpp"

namespace imrep {
namespace {

using arma::uword;

IdentifySettings in_steps(IdentifySettings settings, const FitData& data, double time_unit) {
  const arma::mat least = settings.delay ? *settings.delay : settings.pairs.least_delay;
  const double delay = least.is_empty() ? 0 : least.max();
  require(delay < 0.75 * data.longest() * time_unit, Status::insufficient_data, "a dead time of ",
          delay, " leaves too few samples of a record that lasts ", data.longest() * time_unit);
  if (settings.delay) {
    *settings.delay /= time_unit;
  }
  settings.pairs.least_delay /= time_unit;
  settings.pairs.most_delay /= time_unit;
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
    if (entry.undriven == 0 && entry.order() <= pool.problem().highest_order()) {
      add(entry, false);
    }
  }
  std::ranges::stable_sort(candidates, {}, &Candidate::order);
  return candidates;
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

// The earlier winner in the present units. Bad samples that are gone have left less misfit.
void go_on_from(CandidatePool& pool, const Finding& earlier, const Units& units) {
  SearchProblem& problem = pool.problem();
  const arma::vec scale = (earlier.units.output_scale / units.output_scale).t();
  const double time = earlier.units.time / units.time;
  const Structure plain = problem.plain_structure();
  Proposal start = earlier.winner.proposal();
  for (Mode& mode : start.modes) {
    mode.pole /= time;
    mode.direction %= arma::conv_to<arma::cx_vec>::from(scale);
  }
  start.structure.delay = pool.settings().delay.value_or(time * start.structure.delay);
  if (start.structure.at_rest.size() != pool.data().segments().size()) {
    start.structure.at_rest = plain.at_rest;
  }
  start.structure.vanishing_markov.reset();
  start.structure.least_decay = plain.least_decay;
  start.structure.least_delay = plain.least_delay;
  start.structure.most_delay = plain.most_delay;
  arma::mat misfit = earlier.misfit;
  misfit.each_row() %= arma::square(scale).t();
  problem.set_misfit(misfit);
  CandidatePool starts(problem, Purpose::starts);
  const std::optional<Entry> refitted =
      starts.refine(starts.shortlist(reopened({start}, pool.settings()), 1));
  if (refitted) {
    const arma::mat own = misfit_spectra(octaves_of(pool.data(), refitted->fit.plant));
    misfit.resize(arma::size(own));
    problem.set_misfit(arma::min(misfit, own));
    pool.refine(pool.shortlist({refitted->proposal()}, 1));
  }
}

// The same plant under the disturbance that predicts best, which the floor of misfit would hide.
Fit with_true_disturbance(SearchProblem& problem, Fit fit, arma::vec& costs) {
  const FitData& data = problem.data();
  const arma::mat misfit = data.misfit().spectra();
  const arma::mat residuals = residuals_of(data, fit.plant);
  const bool large = problem.budget().is_large(fit.plant.order());
  const bool afresh = large || !data.misfit().is_zero();
  problem.set_misfit({});
  costs.set_size(data.outputs());
  run_tasks(data.outputs(), [&](std::size_t output) {
    ArmaModel& model = fit.plant.structure.disturbance[output];
    // Orders beyond these would go to the misfit.
    const uword highest = std::min(large ? 2 : std::max<uword>(model.order() + 2, 4),
                                   problem.highest_disturbance_order());
    const DisturbanceFit found =
        afresh ? select_disturbance(data, output, residuals.unsafe_col(output), model,
                                    problem.criterion().disturbance_penalty(), highest)
               : judged_disturbance(data, output, residuals.unsafe_col(output), model);
    model = found.model;
    fit.variance[output] = found.variance;
    costs[output] = found.cost;
  });
  problem.set_misfit(misfit);
  return fit;
}

void warn_of_nonlinearity(Model& model, const arma::mat& gains,
                          const std::vector<std::string>& names) {
  for (uword j = 0; j < gains.n_cols; ++j) {
    if (arma::abs(gains.col(j) - 1).max() > 2 * widest_band) {
      add_doubt(
          model, "nonlinear",
          text("along the range of ", names[j], ", the plant's gain goes from ",
               to_text(gains(0, j), 2), " to ", to_text(gains(1, j), 2), " times the model's"),
          "log smaller moves around the level at which the plant will work");
    }
  }
}

void warn_of_order_limit(Model& model, const CandidatePool& pool, const Entry& best) {
  const uword limit = pool.problem().highest_order();
  const bool by_option = limit < pool.problem().highest_order(true);
  const bool binds =
      by_option ? std::ranges::any_of(pool.entries(),
                                      [&](const Entry& entry) {
                                        return entry.order() > limit && entry.score < best.score;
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

void complete(Model& model, const Dataset& data, const IdentifySettings& settings,
              const CandidatePool& pool, const Entry& best, const Units& units) {
  if (settings.form == Form::free) {
    warn_of_order_limit(model, pool, best);
  }
  if (settings.delay) {
    model.input_delay = *settings.delay;  // to the bit
  }
  make_minimal(model, settings);
  model.image = image_of(model.system, settings.lambda, &model.warnings);
  if (const uword unused = total_samples(data) - pool.data().samples();
      10 * pool.data().samples() < 9 * total_samples(data)) {
    add_warning(model, "unused_samples", unused, " of ", total_samples(data),
                " samples were left out, since their inputs are missing or they lie alone between "
                "gaps");
  }
  Origin& origin = model.origin;
  origin.method = "auto";
  origin.window = units.time * best.window;
  origin.candidates = candidates_of(pool, best, units);
  std::ranges::find_if(origin.candidates, &Candidate::chosen)->order = model.system.order();
}

double Finding::cost_on(const Dataset& log) const {
  double cost = 0;
  for (const Record& record : log.records) {
    for (uword i = 0; i < record.outputs.n_cols; ++i) {
      cost += costs[i] * std::count_if(record.outputs.begin_col(i), record.outputs.end_col(i),
                                       [](double y) { return !std::isnan(y); });
    }
  }
  return cost;
}

Finding search_for_plant(const Dataset& data, const IdentifySettings& given, Depth depth,
                         const std::vector<InputCurve>& curves, const Finding* earlier) {
  constexpr uword pilot_order = 2;
  IdentifySettings settings = given;
  if (depth == Depth::pilot) {
    settings.order.reset();
    settings.max_order = pilot_order;
  }
  Finding finding;
  const Units& units = finding.units = units_of(data, settings.offset);
  finding.units.curves = curves;
  Openings openings;
  Dataset segments = dimensionless_segments(data, units, &openings);
  for (Record& segment : segments.records) {
    segment.inputs.cols(arma::find(settings.pairs.path == 0)).zeros();
  }
  FitData fit_data(std::move(segments));
  require(fit_data.samples() >= least_samples(data, given), Status::insufficient_data,
          "too few samples: gaps and missing inputs leave ", fit_data.samples(),
          " in stretches of three or more");
  SearchProblem problem(fit_data, in_steps(settings, fit_data, units.time),
                        known_starts(fit_data, openings, settings),
                        depth == Depth::whole ? Effort::full : Effort::hasty);
  CandidatePool pool(problem);
  if (depth == Depth::paths) {
    problem.set_misfit(earlier->misfit);
    if (std::optional<Entry> paths = fit_paths(problem)) {
      pool.enter(*paths);
    }
  } else if (earlier != nullptr) {
    go_on_from(pool, *earlier, units);
  }
  if (!pool.leader()) {
    problem.budget().is_long() ? sweep_views(pool) : sweep_orders(pool);
  }
  Entry best = settle(pool);
  if (depth == Depth::whole) {
    converge(problem, best);
  }
  finding.winner = best;
  if (best.order() > pilot_order && !fit_data.misfit().is_zero() && period_of(fit_data) > 0) {
    finding.plainer = pool.leader(pilot_order);
  }
  finding.misfit = fit_data.misfit().spectra();
  finding.penalty = best.score - best.undriven - best.fit.cost;
  if (depth == Depth::step) {
    return finding;
  }
  finding.unexplained = free_run_variance(fit_data, best.fit).max();
  const Fit predictor = with_true_disturbance(problem, best.fit, finding.costs);
  finding.costs += 2 * arma::log(units.output_scale.t());
  finding.deviations = arma::sqrt(predictor.variance) % units.output_scale.t();
  Model& model = finding.model;
  if (depth != Depth::whole) {
    model = physical_model(fit_data, predictor, units);
    return finding;
  }
  const Entry chosen = settings.form == Form::free ? best : best_of_form(problem, best);
  require(!problem.criterion().contradicts_signs(chosen.fit.plant), Status::no_solution,
          "no model of these data has gains of the signs in option sign; check the columns");
  const Covariance covariance = covariance_of(fit_data, chosen.fit);
  arma::vec costs;
  model = physical_model(
      fit_data,
      settings.form == Form::free ? predictor : with_true_disturbance(problem, chosen.fit, costs),
      units, &covariance);
  const Rivals rivals = rivals_of(pool, best);
  warn_of_nonlinearity(model, rivals.gains, data.input_names);
  for (const ModalPlant& rival : rivals.plants) {
    model.band.rivals.push_back(physical_plant(rival, units));
  }
  add_unseen(model, fit_data, chosen.fit, units);
  if (settings.form != Form::free) {
    Model free = physical_model(fit_data, predictor, units);
    measure_fit(free, data);
    model.band.rivals.push_back({free.system, free.input_delay});
    model.origin.form = {std::string(name_of(settings.form)), best.order(), free.origin.fit[0],
                         chosen.score - best.score};
  }
  complete(model, data, settings, pool, chosen, units);
  for (const std::optional<uword> segment : openings) {
    model.origin.at_rest.push_back(segment && chosen.structure().at_rest[*segment]);
  }
  return finding;
}

}  // namespace imrep
