#include <algorithm>
#include <cmath>
#include <optional>

#include "report/html.hpp"
#include "report/sections.hpp"
#include "report/trace.hpp"

namespace imrep::cli {
namespace {

constexpr int close_up_width = 340;
constexpr std::int64_t close_up_samples = 150;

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
    const Curve measured = trace_of(view_, view_.source->used_outputs().column(i));
    const Curve estimated = trace_of(view_, view_.source->estimate.column(i));
    Chart chart = start({width_, facts_->p == 1 ? 220 : 140, title, "time"},
                        heights_of(measured, heights_of(estimated)));
    chart.line(measured, ink::measured, 2);
    chart.line(estimated, ink::model, 1.1);
    mark_left_out(chart, view_.source->record->y.column(i), view_.source->used_outputs().column(i));
    if (width_ > close_up_width) {
      chart.legend("measured", ink::measured);
      chart.legend(view_.source->predictor ? "predicted" : "simulated", ink::model);
    }
    return chart.svg();
  }

  std::string input(std::int64_t j, const std::string& title) const {
    const double* values = view_.source->used_inputs().column(j);
    const Curve curve = (facts_->hold == IMREP_HOLD_ZOH ? held_trace_of : trace_of)(view_, values);
    Chart chart = start({width_, 80, title, "time"}, heights_of(curve));
    chart.line(curve, ink::input, 1.1);
    mark_left_out(chart, view_.source->record->u.column(j), values);
    return chart.svg();
  }

 private:
  Chart start(const Frame& frame, const Extent& heights) const {
    Chart chart(frame, Axis::linear(view_.times().padded(0.004)), Axis::linear(heights.padded()));
    chart.box(marked_, chart.y().extent(), ink::measured);
    return chart;
  }

  // A reading beyond the axis, as a sentinel is, stands at its edge.
  void mark_left_out(Chart& chart, const double* read, const double* used) const {
    if (!view_.source->cleaned) {
      return;
    }
    std::vector<double> left_out(view_.source->record->samples(), std::nan(""));
    const Extent room = chart.y().extent().padded(-0.03);
    for (std::int64_t k = view_.first; k <= view_.last; ++k) {
      if (!std::isnan(read[k]) && read[k] != used[k]) {
        left_out[k] = std::clamp(read[k], room.low, room.high);
      }
    }
    const Curve marks = trace_of(view_, left_out.data());
    if (!marks.empty()) {
      const bool few = std::ssize(marks) < view_.columns / 10;
      chart.markers(marks, few ? Marker::cross : Marker::dot, ink::accent, few ? 3 : 1);
    }
    if (!marks.empty() && width_ > close_up_width) {
      chart.legend("left out", ink::accent);
    }
  }

  const ModelFacts* facts_;
  View view_;
  int width_;
  Extent marked_;
};

std::string signal_charts(const ModelFacts& facts, const Comparison& comparison) {
  const std::optional<View> close_up = close_up_of(comparison, facts.memory());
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
              signal_charts(facts, comparison), residual_section(facts, comparison));
}

}  // namespace imrep::cli
