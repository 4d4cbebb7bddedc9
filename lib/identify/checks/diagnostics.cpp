#include "identify/checks/diagnostics.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "identify/checks/model_warnings.hpp"
#include "model/simulate/validation.hpp"
#include "model/system/analysis.hpp"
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

// A lone sample far outside the residual's spread, which least squares follows too eagerly.
void check_outliers(Model& model, const Record& record, const arma::mat& residual, uword output) {
  const double* r = residual.colptr(output);
  double sum = 0;
  uword worst = 0;
  for (uword k = 1; k + 1 < residual.n_rows; ++k) {
    sum += std::isnan(r[k]) ? 0 : r[k] * r[k];
    worst = !std::isnan(r[k]) && (worst == 0 || std::abs(r[k]) > std::abs(r[worst])) ? k : worst;
  }
  const double size = std::abs(r[worst]);
  if (worst > 0 && size * size > 0.1 * sum && size * size * residual.n_rows > 30 * sum &&
      std::fmax(std::abs(r[worst - 1]), std::abs(r[worst + 1])) < size / 4 &&
      size > 1e-2 * (record.outputs.col(output).max() - record.outputs.col(output).min())) {
    add_warning(model, "outlier", model.output_names[output], " is off by ", to_text(size, 3),
                " at sample ", worst + 1, " alone (", record.clock[worst],
                " after the start). If that is a glitch, mark it as missing and identify again");
  }
}

// NaN where it is unknown. That includes the first dead time, if inputs from before the record
// spoil the fit there, and a record that is too short to judge, unless it is `needed`.
arma::mat residual_on(const Model& model, const Record& record, bool needed) {
  const auto residual_of = [&](const Record& judged) {
    arma::mat residual = std::move(validate(model, judged).response.outputs);
    residual -= judged.outputs;
    return residual;
  };
  const auto mean_square = [](const arma::mat& residual) {
    const arma::vec known = residual.elem(arma::find_finite(residual));
    return arma::dot(known, known) / known.n_elem;
  };
  arma::mat residual;
  try {
    residual = residual_of(record);
    const uword blind = record.clock.sample_at(model.input_delay.max());
    if (blind > 0 && blind * 10000 > record.clock.size()) {
      Record later = record;
      later.outputs.head_rows(blind).fill(arma::datum::nan);
      arma::mat shorter = residual_of(later);
      if (mean_square(shorter) < 0.8 * mean_square(residual)) {
        return shorter;
      }
    }
  } catch (const Error& error) {
    if (error.status() != Status::insufficient_data || (needed && residual.is_empty())) {
      throw;
    }
  }
  if (residual.is_empty()) {
    residual.set_size(arma::size(record.outputs));
    residual.fill(arma::datum::nan);
  }
  return residual;
}

// Sets the fit and the noise. Returns the start of the residual of the record `kept`.
arma::mat measure_fit(Model& model, const Dataset& data, const Record& kept) {
  constexpr uword kept_rows = 20000;
  std::vector<FitSums> sums(data.output_names.size());
  arma::mat kept_residual;
  for (const Record& record : data.records) {
    const arma::mat residual = residual_on(model, record, &record == &kept);
    for (uword output = 0; output < sums.size(); ++output) {
      check_outliers(model, record, residual, output);
      for (uword k = 0; k < residual.n_rows; ++k) {
        sums[output].add(record.outputs.at(k, output), residual.at(k, output));
      }
    }
    if (&record == &kept) {
      kept_residual = residual.head_rows(std::min(residual.n_rows, kept_rows));
    }
  }
  model.origin.fit.set_size(sums.size());
  model.origin.noise.set_size(sums.size());
  for (uword output = 0; output < sums.size(); ++output) {
    model.origin.fit[output] = 100 * (1 - std::sqrt(sums[output].error / sums[output].spread));
    model.origin.noise[output] = std::sqrt(sums[output].error / sums[output].count);
  }
  return kept_residual;
}

// A few slow poles follow a random walk to about 75%, but neither they nor the inputs explain its
// steps.
bool may_be_drift(const Model& model, const arma::vec& residual, const arma::vec& output,
                  const arma::mat& inputs) {
  bool unexplained = evidence_against_drift(residual, output) < 10.0 * (model.system.order() + 2);
  for (uword j = 0; unexplained && j < inputs.n_cols; ++j) {
    unexplained = correlation_excess(output - arma::mean(output(arma::find_finite(output))),
                                     inputs.col(j)) < 4;
  }
  return unexplained;
}

void check_fit(Model& model, const Record& record, const arma::mat& residual) {
  const arma::vec& fit = model.origin.fit;
  const uword first =
      std::min(record.clock.sample_at(model.input_delay.max()), residual.n_rows / 2);
  const arma::span rows(first, residual.n_rows - 1);
  warn_of_poor_fit(model, fit);
  bool drifts = true;
  for (uword output = 0; output < fit.n_elem; ++output) {
    drifts = drifts && fit[output] < 90 &&
             may_be_drift(model, residual(rows, output), record.outputs(rows, output),
                          record.inputs.rows(rows));
    // Past this fit, what is left is below any sensor's resolution.
    for (uword j = 0; fit[output] < 99.99 && j < model.input_names.size(); ++j) {
      if (correlation_excess(residual(rows, output), record.inputs(rows, j)) > 4.5) {
        add_warning(
            model, "correlated_residual", "the residual of ", model.output_names[output],
            " still correlates with ", model.input_names[j],
            ": the plant is nonlinear, under feedback, or has dynamics that the model "
            "lacks. Validate on fresh data; a smaller excitation or a higher order may help");
      }
    }
  }
  if (drifts) {
    add_warning(model, "poor_fit", "the fit of ", to_text(arma::mean(fit), 3),
                "% is no better than a drift would reach by chance. Check the columns, remove the "
                "drift, or excite the plant more strongly");
  }
}

void check_excitation(Model& model, const Dataset& data) {
  const uword n = model.system.order();
  const uword p = model.system.outputs();
  // The fundamental lemma's L + n. One sinusoid never suffices.
  const uword needed = std::max<uword>(n + (n + p - 1) / p + 1, 3);
  // What the noise drowns does not count, nor what may be an input's own noise.
  const double floor = std::clamp(2 * (1 - model.origin.fit.min() / 100), 0.005, 0.02);
  for (uword j = 0; j < data.input_names.size(); ++j) {
    warn_of_weak_excitation(model, text("input ", data.input_names[j], " is"),
                            excitation_rank(data, j, needed, floor), needed);
  }
  if (const Collinearity worst = input_collinearity(data); worst.unexplained < 0.02) {
    add_warning(model, "collinear_inputs", "input ", data.input_names[worst.input],
                " moves together with other inputs, so their effects cannot be told apart. The "
                "model holds only while they do; excite them independently, or leave one out");
  }
}

void check_length(Model& model) {
  const StateSpace& system = model.system;
  const uword channels = system.inputs() + system.outputs();
  const uword parameters = system.order() * (channels + 1) + system.d.n_elem + system.outputs();
  const uword wanted = std::max(25 * channels, 10 * parameters / system.outputs());
  warn_of_few_samples(model, model.origin.samples, wanted);
}

}  // namespace

void diagnose(Model& model, const Dataset& data) {
  const Record& longest = *std::max_element(
      data.records.begin(), data.records.end(),
      [](const Record& x, const Record& y) { return x.clock.duration() < y.clock.duration(); });
  model.origin.samples = total_samples(data);
  model.origin.sample_time = arma::datum::inf;
  double duration = 0;
  for (const Record& record : data.records) {
    model.origin.sample_time = std::min(model.origin.sample_time, record.clock.step());
    duration += record.clock.duration();
  }
  check_fit(model, longest, measure_fit(model, data, longest));
  check_excitation(model, data);
  check_length(model);
  warn_of_poles(model, duration);
}

}  // namespace imrep
