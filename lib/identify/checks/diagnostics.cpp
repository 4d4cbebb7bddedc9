#include "identify/checks/diagnostics.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "identify/checks/loop_checks.hpp"
#include "identify/checks/model_warnings.hpp"
#include "identify/checks/nonlinearity.hpp"
#include "identify/checks/response_checks.hpp"
#include "model/simulate/prediction_errors.hpp"
#include "model/simulate/validation.hpp"
#include "model/system/analysis.hpp"
#include "model/system/output_plants.hpp"
#include "signal/noise/data_statistics.hpp"

namespace imrep {
namespace {

using arma::uword;

// The sums behind the fit of one output over several records.
struct FitSums {
  double count = 0;
  double mean = 0;
  double spread = 0;
  double error = 0;

  void add(double measured, double residual) {
    if (!std::isnan(residual)) {
      const double deviation = measured - mean;
      mean += deviation / ++count;
      spread += deviation * (measured - mean);
      error += residual * residual;
    }
  }
};

struct Residual {
  arma::mat values;  // measured less estimated
  bool predictor = false;
};

// NaN where it is unknown. That includes a record that is too short to judge, unless it is
// `needed`.
Residual residual_on(const Model& model, const Record& record, bool needed) {
  try {
    Validation validation = validate_outputs(model, record);
    arma::mat& values = validation.response.outputs;
    values = record.outputs - values;
    return {std::move(values), validation.predictor};
  } catch (const Error& error) {
    if (error.status() != Status::insufficient_data || needed) {
      throw;
    }
  }
  return {{arma::size(record.outputs), arma::fill::value(arma::datum::nan)}};
}

const Record& longest_record(const Dataset& data) {
  return *std::ranges::max_element(data.records, {},
                                   [](const Record& record) { return record.clock.duration(); });
}

// Sets the fit and the noise. Returns the start of the residual of the record `kept`.
Residual measure_fit(Model& model, const Dataset& data, const Record& kept) {
  constexpr uword kept_rows = 20000;
  std::vector<FitSums> sums(data.output_names.size());
  Residual kept_residual;
  for (const Record& record : data.records) {
    const auto [residual, predictor] = residual_on(model, record, &record == &kept);
    for (uword output = 0; output < sums.size(); ++output) {
      for (uword k = 0; k < residual.n_rows; ++k) {
        sums[output].add(record.outputs.at(k, output), residual.at(k, output));
      }
    }
    if (&record == &kept) {
      kept_residual = {residual.head_rows(std::min(residual.n_rows, kept_rows)), predictor};
    }
  }
  model.origin.fit.set_size(sums.size());
  model.origin.noise.set_size(sums.size());
  for (uword output = 0; output < sums.size(); ++output) {
    model.origin.fit[output] =
        fit_percent(std::sqrt(sums[output].error), std::sqrt(sums[output].spread));
    model.origin.noise[output] = std::sqrt(sums[output].error / sums[output].count);
  }
  for (Candidate& candidate : model.origin.candidates) {
    candidate.fit = candidate.chosen ? arma::mean(model.origin.fit) : candidate.fit;
  }
  return kept_residual;
}

// A few slow poles follow a random walk to about 75%, but neither they nor the inputs explain its
// steps. These rows are a sample of all, and bear their share of the model's parameters.
bool may_be_drift(const Model& model, const arma::vec& residual, const arma::vec& output,
                  const arma::mat& inputs, double share) {
  bool unexplained =
      evidence_against_drift(residual, output) < 10.0 * share * (model.system.order() + 2);
  for (uword j = 0; unexplained && j < inputs.n_cols; ++j) {
    unexplained = correlation_excess(output - arma::mean(output(arma::find_finite(output))),
                                     inputs.col(j), 0) < 4;
  }
  return unexplained;
}

// Under feedback the inputs follow the disturbance, but not what is new in it.
arma::mat unpredicted(const Model& model, const Record& record, const Residual& residual) {
  if (model.disturbance.a.is_empty()) {
    return residual.values;
  }
  const PredictionErrors head = prediction_errors_of(model, head_of(record, residual.values.n_rows),
                                                     residual.values, residual.predictor);
  return head.errors / head.deviations;
}

void check_fit(Model& model, const Record& record, const Residual& kept, bool feedback,
               double band) {
  const arma::mat& residual = kept.values;
  const arma::vec& fit = model.origin.fit;
  const uword first =
      std::min(record.clock.sample_at(pair_delays(model).max()), residual.n_rows / 2);
  const arma::span rows(first, residual.n_rows - 1);
  const arma::mat errors = unpredicted(model, record, kept);
  const double share = static_cast<double>(record.clock.size()) / model.origin.samples;
  arma::mat excess(model.input_names.size(), fit.n_elem, arma::fill::zeros);
  run_tasks(excess.n_elem, [&](std::size_t pair) {
    const uword output = pair / excess.n_rows;
    // Past this fit, what is left is below any sensor's resolution.
    if (fit[output] < 99.99) {
      excess[pair] = correlation_excess(
          errors(rows, output), record.inputs(rows, pair % excess.n_rows), feedback ? 1 : 0);
    }
  });
  bool drifts = !(band < 0.08);  // chance does not reach twelve standard errors
  for (uword output = 0; output < fit.n_elem; ++output) {
    drifts = drifts && fit[output] < 90 &&
             may_be_drift(model, residual(rows, output), record.outputs(rows, output),
                          record.inputs.rows(rows), share);
    for (uword j = 0; j < excess.n_rows; ++j) {
      if (excess(j, output) > 4.5) {
        add_warning(
            model, "correlated_residual", "the residual of ", model.output_names[output],
            " still correlates with ", model.input_names[j],
            ": the plant is nonlinear, or has dynamics that the model "
            "lacks. Validate on fresh data; a smaller excitation or a higher order may help");
      }
    }
  }
  if (drifts) {
    add_doubt(model, "poor_fit",
              text("the fit of ", to_text(arma::mean(fit), 3),
                   "% is no better than a drift would reach by chance"),
              "check the columns, or excite the plant more strongly");
  }
}

// A step excites every frequency.
bool has_step(const Dataset& data, uword input, double spread) {
  return std::ranges::any_of(data.records, [&](const Record& record) {
    const arma::vec u = record.inputs.unsafe_col(input);
    for (uword k = 1; k + 1 < u.n_elem; ++k) {
      const double move = std::abs(u[k] - u[k - 1]);
      if (move > spread && std::abs(u[k + 1] - u[k]) < 0.1 * move) {
        return true;
      }
    }
    return false;
  });
}

void check_excitation(Model& model, const Dataset& data) {
  const uword n = undelayed_system(model).order();
  const uword p = model.system.outputs();
  // The fundamental lemma's L + n. One sinusoid never suffices.
  const uword needed = std::max<uword>(n + (n + p - 1) / p + 1, 3);
  // What the noise drowns does not count, nor what may be an input's own noise.
  const double floor = std::clamp(2 * (1 - model.origin.fit.min() / 100), 0.005, 0.02);
  const arma::rowvec spreads = spreads_of(data, &Record::inputs);
  for (uword j = 0; j < spreads.n_elem; ++j) {
    if (spreads[j] == 0) {
      add_warning(model, "constant_input", "input ", data.input_names[j],
                  " never moves, so it was left out and has no effect in the model");
    } else if (!has_step(data, j, spreads[j])) {
      warn_of_weak_excitation(model, text("input ", data.input_names[j], " is"),
                              excitation_rank(data, j, needed, floor), needed);
    }
  }
  if (const Collinearity worst = input_collinearity(data); worst.unexplained < 0.02) {
    add_warning(model, "collinear_inputs", "input ", data.input_names[worst.input],
                " moves together with other inputs, so their effects cannot be told apart. The "
                "model holds only while they do; excite them independently, or leave one out");
  }
}

// A gain near zero has a large relative error, and does no harm unless it could move the output.
void check_gain(Model& model, const Record& record) {
  constexpr double large = 0.25;
  const auto spread = [](const arma::vec& signal) {
    const arma::vec known = signal(arma::find_finite(signal));
    return known.is_empty() ? 0 : arma::stddev(known);
  };
  const Gain gain = gain_of(model);
  for (uword j = 0; j < gain.values.n_cols; ++j) {
    for (uword output = 0; output < gain.values.n_rows; ++output) {
      const double error = gain.errors(output, j);
      if (error > large * std::abs(gain.values(output, j)) &&
          error * spread(record.inputs.col(j)) > large * spread(record.outputs.col(output))) {
        add_warning(model, "uncertain_gain", "the gain from ", model.input_names[j], " to ",
                    model.output_names[output], " is ", to_text(gain.values(output, j), 3), " +- ",
                    to_text(error, 2),
                    ", so the record does not fix it. Hold the inputs until the outputs settle, or "
                    "move them further");
      }
    }
  }
}

void check_length(Model& model) {
  const StateSpace system = undelayed_system(model);
  const uword channels = system.inputs() + system.outputs();
  const uword parameters = system.order() * (channels + 1) + system.d.n_elem + system.outputs();
  const uword wanted = std::max(25 * channels, 10 * parameters / system.outputs());
  warn_of_few_samples(model, model.origin.samples, wanted);
}

}  // namespace

void measure_fit(Model& model, const Dataset& data) {
  measure_fit(model, data, longest_record(data));
}

void diagnose(Model& model, const Dataset& data, const Feedback& feedback) {
  const Record& longest = longest_record(data);
  model.origin.samples = total_samples(data);
  model.origin.sample_time = arma::datum::inf;
  double duration = 0;
  for (const Record& record : data.records) {
    model.origin.sample_time = std::min(model.origin.sample_time, record.clock.step());
    duration += record.clock.duration();
  }
  const Residual residual = measure_fit(model, data, longest);
  check_loop(model, data, feedback);
  check_excitation(model, data);
  // A loop shows little of what is far slower than itself, and needs little of it.
  const double band =
      check_responses(model, data, longest.clock.duration() / (feedback.present ? 6 : 2));
  if (std::isnan(band)) {
    warn_of_poor_fit(model, model.origin.fit);
  }
  check_fit(model, longest, residual, feedback.present, band);
  if (!feedback.present && !residual.predictor) {
    check_linearity(model, longest.outputs.head_rows(residual.values.n_rows) - residual.values,
                    residual.values);
  }
  check_length(model);
  warn_of_poles(model, duration);
  check_gain(model, longest);
}

}  // namespace imrep
