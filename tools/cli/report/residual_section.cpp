#include <algorithm>
#include <cmath>
#include <span>

#include "report/correlation.hpp"
#include "report/html.hpp"
#include "report/sections.hpp"
#include "report/trace.hpp"

namespace imrep::cli {
namespace {

constexpr int correlation_width = 280;
constexpr double fit_beyond_any_sensor = 99.99;  // percent; what is left is rounding

// Those of the first dead time answer inputs from before the record, which nobody knows.
Matrix testable_outputs(const ModelFacts& facts, const Comparison& comparison) {
  const Record& record = *comparison.record;
  Matrix outputs = comparison.used_outputs();
  const double first_known = record.time(0) + facts.longest_delay();
  for (std::int64_t k = 0; k < record.samples() / 4 - facts.n && record.time(k) < first_known;
       ++k) {
    for (std::int64_t i = 0; i < facts.p; ++i) {
      outputs(k, i) = std::nan("");
    }
  }
  return outputs;
}

// Of each output. They are the residuals if the model holds no disturbance.
struct OneStepErrors {
  OneStepErrors(const ModelFacts& facts, const Comparison& comparison)
      : values(comparison.record->samples(), facts.p) {
    const Record& record = *comparison.record;
    const Matrix& u = comparison.used_inputs();
    const Matrix y = testable_outputs(facts, comparison);
    Matrix deviations = values;
    check(imrep_prediction_errors(facts.handle, record.samples(), record.stamps(), record.dt,
                                  u.data(), u.ld(), y.data(), y.ld(), values.data(), values.ld(),
                                  deviations.data(), deviations.ld()),
          printable(comparison.name));
    for (std::size_t k = 0; facts.disturbance_step > 0 && k < values.values.size(); ++k) {
      values.values[k] /= deviations.values[k];
    }
  }

  double rms(std::int64_t output) const {
    double squares = 0;
    double count = 0;
    for (const double value : std::span(values.column(output), values.rows)) {
      squares += std::isnan(value) ? 0 : value * value;
      count += std::isnan(value) ? 0 : 1;
    }
    return std::sqrt(squares / count);
  }

  Matrix values;  // in the standard deviations that the model expects, where it has any
};

std::string error_chart(const Comparison& comparison, const double* values, int width,
                        const std::string& title) {
  const View view = view_of_samples(comparison, 0, comparison.record->samples(), width);
  const Curve curve = trace_of(view, values);
  Chart chart({width, 120, title, "time"}, Axis::linear(view.times().padded(0.004)),
              Axis::linear(heights_of(curve, {0, 0}).padded()));
  chart.line(curve, ink::accent, 1);
  return chart.svg();
}

std::string correlation_chart(const Correlation& correlation, const std::string& title) {
  if (correlation.values.empty()) {
    return "";
  }
  const Extent chance{-correlation.bound, correlation.bound};
  const Extent lags{std::min(correlation.values.front().x, 0.0), correlation.values.back().x};
  Chart chart({correlation_width, 120, title, "lag"}, Axis::linear(lags.padded(0.02)),
              Axis::linear(heights_of(correlation.values, chance).padded(0.15)));
  chart.box(chart.x().extent(), chance, ink::measured);
  chart.line(correlation.values, ink::accent, 1);
  chart.markers(correlation.values, Marker::dot, ink::accent, 1.4);
  return chart.svg();
}

// One output's errors against all inputs.
struct InputTests {
  InputTests(const ModelFacts& facts, const StandardSeries& errors,
             const std::vector<StandardSeries>& inputs) {
    for (std::int64_t j = 0; j < facts.m; ++j) {
      Correlation next = errors.correlation_with(inputs[j]);
      const std::string& name = facts.inputs[j];
      if (next.is_significant(Lags::positive)) {
        earlier.push_back(name);
      }
      if (next.is_significant(Lags::others)) {
        later.push_back(name);
      }
      if (next.excess() > strongest.excess()) {
        strongest = std::move(next);
        strongest_name = name;
      }
    }
  }

  Correlation strongest;
  std::string strongest_name;
  std::vector<std::string> earlier;
  std::vector<std::string> later;
};

std::string test_verdict(const Correlation& tested, bool found, const std::string& finding) {
  return tested.values.empty() ? "-" : found ? "yes: " + finding : "no";
}

std::string residual_guidance(const ModelFacts& facts, std::int64_t block) {
  return guidance(text(
      "The residual is the measured output less the model's. ",
      facts.disturbance_step > 0
          ? "The prediction error is what the outputs' own past does not explain of it. A right "
            "model leaves that error white, and uncorrelated with earlier inputs. "
          : "This model holds no disturbance, so the tests are of the residual, which is seldom "
            "white. ",
      "Chance keeps 99% of the correlations within the grey bands, and makes a test say yes once "
      "in "
      "100 times. Earlier inputs are at positive lags.",
      facts.m > 1 ? " The input with the strongest correlation is drawn." : "",
      block > 1 ? text(" Inputs are compared in means of ", block, " samples.") : ""));
}

}  // namespace

std::string residual_section(const ModelFacts& facts, const Comparison& comparison) {
  const std::int64_t block = averaging_width(comparison, facts.memory());
  std::vector<StandardSeries> inputs;
  inputs.reserve(facts.m);
  for (std::int64_t j = 0; j < facts.m; ++j) {
    inputs.emplace_back(comparison, comparison.used_inputs().column(j), block);
  }
  const OneStepErrors errors(facts, comparison);
  const bool predicted = facts.disturbance_step > 0;
  TextRows tests{{"Output", "rms error / expected", "autocorrelated",
                  "correlated with earlier inputs", "with later inputs"}};
  std::string charts;
  for (std::int64_t i = 0; i < facts.p; ++i) {
    const double* error = errors.values.column(i);
    const Correlation own = StandardSeries(comparison, error, 1).autocorrelation();
    const InputTests found(facts, {comparison, error, block}, inputs);
    tests.push_back({facts.outputs[i],
                     predicted && errors.rms(i) >= 0 ? to_text(errors.rms(i), 3) : "-",
                     test_verdict(own, !own.is_white(), "not white"),
                     test_verdict(found.strongest, !found.earlier.empty(),
                                  "the model misses an effect of " + join(found.earlier)),
                     test_verdict(found.strongest, !found.later.empty(),
                                  "a sign of feedback to " + join(found.later))});

    if (comparison.scores[i].fit > fit_beyond_any_sensor) {
      tests.back() = {facts.outputs[i], "none: the fit is exact", "-", "-", "-"};
    }

    const std::string name = short_name(facts.outputs[i], 24);
    const int beside = page_width - 2 * correlation_width;
    charts += side_by_side(
        text(error_chart(comparison, comparison.residual(i).data(), predicted ? page_width : beside,
                         "Residual of " + name),
             predicted ? error_chart(comparison, error, beside,
                                     text("Prediction error of ", name, ", in standard deviations"))
                       : "",
             correlation_chart(own, "Autocorrelation"),
             correlation_chart(found.strongest,
                               "Correlation with " + short_name(found.strongest_name, 14))));
  }
  return text(heading(3, "Residuals"), residual_guidance(facts, block),
              table_of_words(tests, Headings::first_row), charts);
}

}  // namespace imrep::cli
