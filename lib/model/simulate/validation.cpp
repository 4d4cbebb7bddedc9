#include "model/simulate/validation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "linalg/dense.hpp"
#include "model/simulate/predictor.hpp"
#include "model/simulate/state_fit.hpp"
#include "model/system/input_curve.hpp"
#include "model/system/output_plants.hpp"
#include "model/system/state_scaling.hpp"

namespace imrep {
namespace {

// Past this growth over a stretch, a free run shows the model's smallest errors and nothing else.
constexpr double largest_free_run_growth = 1e3;

// A blind run carries its state far beyond the samples that set it, and would magnify whatever
// directions they hardly show.
constexpr double blind_state_cut = 1e-9;
constexpr uword blind_parts = 5;           // of a record, of which the first sets the state
constexpr double lowest_blind_fit = -100;  // so that one runaway does not swamp a mean

// Root mean squares of one output, over the rows where it and its estimate are known.
struct OutputScatter {
  double about_mean = 0;
  double about_estimate = 0;
};

OutputScatter scatter_of(const double* measured, const double* estimate, uword samples) {
  const auto for_each_known = [&](const auto& visit) {
    for (uword k = 0; k < samples; ++k) {
      if (!std::isnan(measured[k]) && !std::isnan(estimate[k])) {
        visit(measured[k], estimate[k]);
      }
    }
  };
  // Counting from the first value keeps a constant output's scatter at exactly zero.
  double count = 0;
  double first = 0;
  double sum = 0;
  double unit = 0;
  for_each_known([&](double value, double) {
    first = count++ == 0 ? value : first;
    sum += value - first;
    unit = std::max(unit, std::abs(value - first));
  });
  if (unit == 0) {
    return {};
  }
  const double mean = first + sum / count;
  double spread = 0;
  double error = 0;
  for_each_known([&](double value, double estimated) {
    spread += std::pow((value - mean) / unit, 2);
    error += std::pow((value - estimated) / unit, 2);
  });
  return {unit * std::sqrt(spread / count), unit * std::sqrt(error / count)};
}

// Each output counts by its spread. One that never moves has none, and counts by its level.
arma::vec weights_by_spread(const arma::mat& outputs) {
  arma::vec weights(outputs.n_cols);
  for (uword i = 0; i < outputs.n_cols; ++i) {
    const double* column = outputs.colptr(i);
    double size = scatter_of(column, column, outputs.n_rows).about_mean;
    for (uword k = 0; size == 0 && k < outputs.n_rows; ++k) {
      size = std::fmax(std::abs(column[k]), 0);
    }
    weights[i] = size > 0 ? 1 / size : 1;
  }
  return weights;
}

FittedResponse run_freely(const StateSpace& system, const Clock& clock,
                          const std::vector<DelayedInput>& inputs, const Observations& observed,
                          States states, double cut) {
  const arma::vec state = [&] {
    const arma::mat forced =
        respond(system, clock, inputs, arma::zeros(system.order()), States::dropped).outputs;
    const auto add_output = [&](uword i, StateFit& fit) {
      FreeOutputs free_output(system.a, system.c.row(i), clock);
      for (uword k = 0; k < clock.size() && !free_output.faded(); ++k) {
        if (k > 0) {
          free_output.advance();
        }
        const double missed = observed.values.at(k, i) - observed.offsets[i] - forced.at(k, i);
        if (!std::isnan(missed)) {
          fit.add(free_output.present().memptr(), missed, observed.weights[i]);
        }
      }
    };
    return StateFit::of_parts(system.order(), system.outputs(), add_output).solution(cut);
  }();
  FittedResponse fitted{respond(system, clock, inputs, state, states), state};
  require_finite(fitted.response.outputs, "the simulation");
  return fitted;
}

// What all stretches of one record share.
class StretchFitter {
 public:
  StretchFitter(const Model& model, const Record& whole, double longest, States states, double cut)
      : model_(&model),
        scaled_(scale_states(model.system)),
        weights_(weights_by_spread(whole.outputs)),
        longest_(longest),
        states_(states),
        cut_(cut) {
    const arma::vec rates = arma::real(eigenvalues(scaled_.system.a));
    predictor_ = arma::any(rates * longest > std::log(largest_free_run_growth));
  }

  // The fit is left empty.
  Validation operator()(const Record& stretch) const {
    const bool curved = has_curves(*model_);
    const arma::mat effects = curved ? through_curves(model_->curves, stretch.inputs) : arma::mat();
    const std::vector<DelayedInput> inputs =
        delayed_inputs(*model_, stretch.clock, curved ? effects : stretch.inputs);
    const Observations observed{stretch.outputs, model_->output_offset, weights_};
    FittedResponse fitted =
        predictor_
            ? predict_one_step(scaled_.system, stretch.clock, inputs, observed, longest_, states_)
            : run_freely(scaled_.system, stretch.clock, inputs, observed, states_, cut_);
    fitted.response.outputs.each_row() += model_->output_offset.t();
    fitted.response.states.each_row() %= scaled_.scales.t();
    return {{}, predictor_, std::move(fitted.response), fitted.initial_state % scaled_.scales};
  }

 private:
  const Model* model_;
  ScaledStates scaled_;
  arma::vec weights_;
  double longest_;
  States states_;
  double cut_;
  bool predictor_ = false;
};

bool outnumbers_states(const arma::mat& outputs, const Model& model) {
  const auto known = std::count_if(outputs.begin(), outputs.end(),
                                   [](double value) { return !std::isnan(value); });
  return static_cast<uword>(known) > model.system.order();
}

// After a cut, the outputs of the first dead time answer inputs that nobody recorded.
uword rows_of_unknown_cause(const Stretch& stretch, const Model& model) {
  const Clock& clock = stretch.record.clock;
  const double dead_time = stretch.rows.is_empty() || stretch.rows[0] == 0
                               ? 0
                               : model.input_delay.max() - 1e-9 * clock.step();
  uword rows = 0;
  while (rows < clock.size() && clock[rows] < dead_time) {
    ++rows;
  }
  return rows;
}

std::optional<Validation> validate_in_stretches(const Model& model, const Record& record,
                                                States states, double cut) {
  std::vector<Stretch> stretches = stretches_of(record);
  double longest = 0;
  for (const Stretch& stretch : stretches) {
    longest = std::max(longest, stretch.record.clock.duration());
  }
  const StretchFitter fit_stretch(model, record, longest, states, cut);
  const uword kept = states == States::kept ? record.clock.size() : 0;
  const auto unknown = arma::fill::value(arma::datum::nan);
  Validation whole;
  whole.response = {arma::mat(arma::size(record.outputs), unknown),
                    arma::mat(kept, model.system.order(), unknown),
                    arma::mat(kept, model.system.inputs(), unknown)};
  bool any = false;
  for (Stretch& stretch : stretches) {
    const uword skipped = rows_of_unknown_cause(stretch, model);
    stretch.record.outputs.head_rows(skipped).fill(arma::datum::nan);
    if (!outnumbers_states(stretch.record.outputs, model)) {
      continue;
    }
    const Validation part = fit_stretch(stretch.record);
    for (uword k = skipped; k < stretch.record.clock.size(); ++k) {
      const uword row = stretch.rows.is_empty() ? k : stretch.rows[k];
      whole.response.outputs.row(row) = part.response.outputs.row(k);
      if (states == States::kept) {
        whole.response.states.row(row) = part.response.states.row(k);
        whole.response.plant_inputs.row(row) = part.response.plant_inputs.row(k);
      }
    }
    if (!std::exchange(any, true)) {
      whole.predictor = part.predictor;
      whole.initial_state = part.initial_state;
    }
  }
  if (!any) {
    return std::nullopt;
  }
  return whole;
}

// The fit is left empty. Nothing, where the initial states alone could match every sample.
std::optional<Validation> run_as_logged(const Model& model, const Record& record, States states,
                                        double cut) {
  if (!outnumbers_states(record.outputs, model)) {
    return std::nullopt;
  }
  // A record that is one stretch needs no copy.
  if (record.clock.uniform() && record.inputs.is_finite()) {
    return StretchFitter(model, record, record.clock.duration(), states, cut)(record);
  }
  return validate_in_stretches(model, record, states, cut);
}

// The same, where the inputs stood at the model's `input_before` until the record began.
std::optional<Validation> run_after_step(const Model& model, const Record& record, States states,
                                         double cut) {
  std::optional<Validation> run =
      run_as_logged(model, with_row_before(record, model.origin.input_before), States::kept, cut);
  if (run) {
    Response& response = run->response;
    if (response.states.row(0).is_finite()) {
      run->initial_state = response.states.row(1).t();
    }
    response.outputs.shed_row(0);
    const uword kept = states == States::kept ? record.clock.size() : 0;
    response.states = arma::mat(response.states.tail_rows(kept));
    response.plant_inputs = arma::mat(response.plant_inputs.tail_rows(kept));
  }
  return run;
}

// The inputs from before a record still act during the dead time. A model from logs that began at
// their step knows a second such past, and like the initial state, the one that fits is taken.
std::optional<Validation> fitted_run(const Model& model, const Record& record, States states,
                                     double cut = 0) {
  std::optional<Validation> run = run_as_logged(model, record, states, cut);
  if (!run || model.origin.input_before.is_empty() || model.input_delay.is_zero()) {
    return run;
  }
  std::optional<Validation> stepped = run_after_step(model, record, states, cut);
  const auto misfit = [&](const Validation& one) {
    const arma::vec shortfall = 100 - fit_of(record.outputs, one.response.outputs);
    return arma::accu(arma::square(shortfall(arma::find_finite(shortfall))));
  };
  return stepped && misfit(*stepped) < misfit(*run) ? std::move(stepped) : std::move(run);
}

// Each output by its own exact plant. There are no states.
std::optional<Validation> run_by_outputs(const Model& model, const Record& record, double cut) {
  Validation whole;
  whole.response.outputs =
      arma::mat(arma::size(record.outputs), arma::fill::value(arma::datum::nan));
  bool any = false;
  Record part{record.clock, record.inputs, {}, record.start};
  for (uword i = 0; i < record.outputs.n_cols; ++i) {
    part.outputs = record.outputs.col(i);
    if (const auto run = fitted_run(output_of(model, i), part, States::dropped, cut)) {
      whole.response.outputs.col(i) = run->response.outputs;
      whole.predictor = whole.predictor || run->predictor;
      any = true;
    }
  }
  return any ? std::optional(std::move(whole)) : std::nullopt;
}

// The finite model gives the states, if any are wanted, and stands in for an output that was hardly
// measured.
std::optional<Validation> exact_run(const Model& model, const Record& record,
                                    std::optional<States> states) {
  std::optional<Validation> exact = run_by_outputs(model, record, 0);
  if (!exact) {
    return exact;
  }
  const arma::mat& estimate = exact->response.outputs;
  const arma::uvec estimated = arma::find(arma::any(arma::abs(estimate) >= 0, 0));  // not all NaN
  if (!states && estimated.n_elem == estimate.n_cols) {
    return exact;
  }
  const Record copied{record.clock, record.inputs, exact->predictor ? record.outputs : estimate,
                      record.start};
  std::optional<Validation> finite = fitted_run(model, copied, states.value_or(States::dropped));
  if (finite) {
    finite->response.outputs.cols(estimated) = estimate.cols(estimated);
  }
  return finite;
}

Validation scored_run(const Model& model, const Record& record, std::optional<States> states) {
  const std::optional<Record> cleaned = without_bad_samples(record, model.origin.bad_samples);
  const Record& judged = cleaned ? *cleaned : record;
  std::optional<Validation> validation =
      has_pair_delays(model) ? exact_run(model, judged, states)
                             : fitted_run(model, judged, states.value_or(States::dropped));
  if (!validation) {
    fail(Status::insufficient_data,
         "too few samples: no stretch of the record with known inputs has more output values than "
         "the model's ",
         model.system.order(), " states");
  }
  validation->fit = fit_of(judged.outputs, validation->response.outputs);
  return std::move(*validation);
}

std::vector<bool> rows_that_set_the_state(const Record& record, uword known) {
  std::vector<bool> setting(record.clock.size());
  std::fill_n(setting.begin(), known > 0 ? known : setting.size() / blind_parts, true);
  const std::vector<Stretch> stretches = stretches_of(record);
  for (std::size_t later = 1; later < stretches.size(); ++later) {
    const arma::uvec& rows = stretches[later].rows;
    for (uword k = 0; k < rows.n_elem / blind_parts; ++k) {
      setting[rows[k]] = true;
    }
  }
  return setting;
}

}  // namespace

Record with_row_before(Record record, const arma::vec& inputs) {
  const Clock& clock = record.clock;
  arma::vec stamps(clock.size() + 1, arma::fill::zeros);
  for (uword k = 0; k < clock.size(); ++k) {
    stamps[k + 1] = clock.step() + clock[k];
  }
  record.start -= clock.step();
  record.clock = clock.uniform() ? Clock(stamps.n_elem, clock.step())
                                 : Clock::from_stamps(stamps.memptr(), stamps.n_elem);
  record.inputs.insert_rows(0, inputs.t());
  for (arma::mat* signals : {&record.outputs, &record.setpoints}) {
    if (!signals->is_empty()) {
      signals->insert_rows(0, arma::rowvec(signals->n_cols, arma::fill::value(arma::datum::nan)));
    }
  }
  return record;
}

double fit_percent(double error, double spread) {
  return spread > 0 ? 100 * (1 - error / spread) : arma::datum::nan;
}

arma::vec fit_of(const arma::mat& measured, const arma::mat& estimate) {
  arma::vec fit(measured.n_cols);
  for (uword i = 0; i < measured.n_cols; ++i) {
    const OutputScatter scatter =
        scatter_of(measured.colptr(i), estimate.colptr(i), measured.n_rows);
    fit[i] = fit_percent(scatter.about_estimate, scatter.about_mean);
  }
  return fit;
}

Validation validate(const Model& model, const Record& record, States states) {
  return scored_run(model, record, states);
}

Validation validate_outputs(const Model& model, const Record& record) {
  return scored_run(model, record, std::nullopt);
}

BlindFit blind_fit(const Model& model, const Record& record, uword known) {
  Record seen = without_bad_samples(record, model.origin.bad_samples).value_or(record);
  arma::mat scored = seen.outputs;
  const std::vector<bool> setting = rows_that_set_the_state(seen, known);
  for (uword k = 0; k < setting.size(); ++k) {
    (setting[k] ? scored : seen.outputs).row(k).fill(arma::datum::nan);
  }
  arma::mat estimate(arma::size(scored), arma::fill::value(arma::datum::nan));
  const std::optional<Validation> run =
      has_pair_delays(model) ? run_by_outputs(model, seen, blind_state_cut)
                             : fitted_run(model, seen, States::dropped, blind_state_cut);
  for (uword i = 0; run && !run->predictor && i < scored.n_cols; ++i) {
    const arma::vec errors = scored.col(i) - run->response.outputs.col(i);
    const arma::vec compared = errors(arma::find_finite(errors));
    if (!compared.is_empty()) {
      estimate.col(i) = scored.col(i) - errors + arma::mean(compared);
    }
  }
  arma::vec fit = fit_of(scored, estimate);
  for (double& percent : fit) {
    percent = percent < lowest_blind_fit ? lowest_blind_fit : percent;
  }
  return {fit, estimate};
}

}  // namespace imrep
