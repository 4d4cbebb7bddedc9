#include <algorithm>
#include <cmath>
#include <optional>

#include "report/correlation.hpp"
#include "report/html.hpp"
#include "report/sections.hpp"
#include "report/trace.hpp"

namespace imrep::cli {
namespace {

constexpr int close_up_width = 340;
constexpr int correlation_width = 280;
constexpr std::int64_t close_up_samples = 150;
constexpr std::int64_t channels_at_full_detail = 16;

// About how long the plant remembers an input. A resonance counts by its period.
double plant_memory(const ModelFacts& facts) {
  double slowest = 0;
  for (const Root& pole : facts.poles) {
    slowest = std::max(slowest, 1 / pole.frequency());
  }
  return *std::max_element(facts.delay.begin(), facts.delay.end()) + 4 * slowest;
}

// Many channels get coarser columns, which bounds the size of the page.
View view_of_samples(const Comparison& comparison, std::int64_t first, std::int64_t count,
                     int width) {
  const std::int64_t channels = comparison.record->u.columns + comparison.record->y.columns;
  const std::int64_t columns = width * channels_at_full_detail / channels;
  return {&comparison, first, first + count - 1,
          static_cast<int>(std::min<std::int64_t>(width, columns))};
}

// The part in which the model's first output moves most, if the whole is too dense to read.
std::optional<View> close_up_of(const Comparison& comparison, double memory) {
  const std::int64_t samples = comparison.record->samples();
  if (samples <= page_width) {
    return std::nullopt;
  }
  const auto length = static_cast<std::int64_t>(std::clamp<double>(
      2 * memory / comparison.step, close_up_samples, std::max(close_up_samples, samples / 20)));
  View best = view_of_samples(comparison, 0, length, close_up_width);
  double best_rate = 0;
  for (std::int64_t first = 0; first + length <= samples; first += length / 2) {
    const View view = view_of_samples(comparison, first, length, close_up_width);
    Extent swing;
    for (std::int64_t k = view.first; k <= view.last; ++k) {
      swing.include(comparison.estimate(k, 0));
    }
    if (const double rate = swing.width() / view.times().width(); rate > best_rate) {
      best = view;
      best_rate = rate;
    }
  }
  return best;
}

// Draws one channel, and marks a span of time on it.
class ChannelPainter {
 public:
  ChannelPainter(const ModelFacts& facts, const View& view, int width, Extent marked = {})
      : facts_(&facts), view_(view), width_(width), marked_(marked) {}

  std::string output(std::int64_t i, const std::string& title) const {
    const Curve measured = trace_of(view_, view_.source->record->y.column(i));
    const Curve estimated = trace_of(view_, view_.source->estimate.column(i));
    Chart chart = start({width_, facts_->p == 1 ? 220 : 140, title, "time"},
                        heights_of(measured, heights_of(estimated)));
    chart.line(measured, ink::measured, 2);
    chart.line(estimated, ink::model, 1.1);
    if (width_ > close_up_width) {
      chart.legend("measured", ink::measured);
      chart.legend(view_.source->predictor ? "predicted" : "simulated", ink::model);
    }
    return chart.svg();
  }

  std::string input(std::int64_t j, const std::string& title) const {
    const double* values = view_.source->record->u.column(j);
    const Curve curve = (facts_->hold == IMREP_HOLD_ZOH ? held_trace_of : trace_of)(view_, values);
    Chart chart = start({width_, 80, title, "time"}, heights_of(curve));
    chart.line(curve, ink::input, 1.1);
    return chart.svg();
  }

  std::string residual(const std::vector<double>& values, const std::string& title) const {
    const Curve curve = trace_of(view_, values.data());
    Chart chart = start({width_, 120, title, "time"}, heights_of(curve, {0, 0}));
    chart.line(curve, ink::accent, 1);
    return chart.svg();
  }

 private:
  Chart start(const Frame& frame, const Extent& heights) const {
    Chart chart(frame, Axis::linear(view_.times().padded(0.004)), Axis::linear(heights.padded()));
    chart.box(marked_, chart.y().extent(), ink::measured);
    return chart;
  }

  const ModelFacts* facts_;
  View view_;
  int width_;
  Extent marked_;
};

std::string signal_charts(const ModelFacts& facts, const Comparison& comparison) {
  const std::optional<View> close_up = close_up_of(comparison, plant_memory(facts));
  const int width = page_width - (close_up ? close_up_width : 0);
  const ChannelPainter whole(facts,
                             view_of_samples(comparison, 0, comparison.record->samples(), width),
                             width, close_up ? close_up->times() : Extent{});
  const auto row = [&](auto paint, std::int64_t channel, const std::string& title) {
    std::string charts = (whole.*paint)(channel, title);
    if (close_up) {
      charts += (ChannelPainter(facts, *close_up, close_up_width).*paint)(channel, "Close-up");
    }
    return side_by_side(charts);
  };
  std::string charts;
  for (std::int64_t i = 0; i < facts.p; ++i) {
    const double fit = comparison.scores[i].fit;
    charts += row(&ChannelPainter::output, i,
                  text("Output ", short_name(facts.outputs[i]),
                       std::isnan(fit) ? "" : ", fit " + percent_text(fit)));
  }
  for (std::int64_t j = 0; j < facts.m; ++j) {
    charts += row(&ChannelPainter::input, j, "Input " + short_name(facts.inputs[j]));
  }
  return charts;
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

std::string input_correlation_chart(const ModelFacts& facts, const StandardSeries& residual,
                                    const std::vector<StandardSeries>& inputs) {
  Correlation strongest;
  std::string name;
  for (std::int64_t j = 0; j < facts.m; ++j) {
    if (Correlation next = residual.correlation_with(inputs[j]);
        next.excess() > strongest.excess()) {
      strongest = std::move(next);
      name = facts.inputs[j];
    }
  }
  return correlation_chart(strongest, "Correlation with " + short_name(name, 14));
}

std::string residual_charts(const ModelFacts& facts, const Comparison& comparison) {
  const Record& record = *comparison.record;
  const std::int64_t block = averaging_width(comparison, plant_memory(facts));
  std::vector<StandardSeries> inputs;
  inputs.reserve(facts.m);
  for (std::int64_t j = 0; j < facts.m; ++j) {
    inputs.emplace_back(comparison, record.u.column(j), block);
  }
  const int width = page_width - 2 * correlation_width;
  const ChannelPainter painter(facts, view_of_samples(comparison, 0, record.samples(), width),
                               width);
  std::string charts = guidance(text(
      "The residual is the measured output less the model's. Chance keeps 99% of the correlations "
      "within the grey bands. Autocorrelation beyond them is common: it says that the disturbances "
      "are not white. Correlation with an input points to dynamics that the model lacks at "
      "positive lags, and to feedback at negative ones.",
      facts.m > 1 ? " The input with the strongest is shown." : "",
      block > 1 ? text(" It is taken between means of ", block, " samples.") : ""));
  for (std::int64_t i = 0; i < facts.p; ++i) {
    const std::vector<double> residual = comparison.residual(i);
    charts += side_by_side(
        text(painter.residual(residual, "Residual of " + short_name(facts.outputs[i])),
             correlation_chart(StandardSeries(comparison, residual.data(), 1).autocorrelation(),
                               "Autocorrelation"),
             input_correlation_chart(facts, {comparison, residual.data(), block}, inputs)));
  }
  return charts;
}

}  // namespace

std::string record_section(const ModelFacts& facts, const Comparison& comparison) {
  const std::int64_t samples = comparison.record->samples();
  return text(heading(2, text(comparison.predictor ? "Measured and predicted: "
                                                   : "Measured and simulated: ",
                              comparison.name)),
              guidance(text(
                  counted(samples, "sample"), ", ", number_text(comparison.step), " apart. ",
                  comparison.predictor
                      ? "Each prediction is one step ahead, from the inputs and past outputs."
                      : "The model runs freely on the inputs, from a fitted initial state.",
                  samples > page_width
                      ? " Where samples share a pixel, the lowest and the "
                        "highest are drawn, so every spike shows. The close-up is of the grey span."
                      : "")),
              signal_charts(facts, comparison), heading(3, "Residuals"),
              residual_charts(facts, comparison));
}

}  // namespace imrep::cli
