#include <algorithm>
#include <cmath>
#include <numbers>

#include "report/pair_grid.hpp"
#include "report/sections.hpp"
#include "responses.hpp"

namespace imrep::cli {
namespace {

constexpr double degrees_per_radian = 180 / std::numbers::pi;
constexpr double widest_decibels = 160;

// Those of the response that the model came from, or from one cycle in its records to their Nyquist
// frequency; empty without data.
Extent measured_frequencies(const ModelFacts& facts) {
  Extent range;
  check(imrep_model_frequency_range(facts.handle, &range.low, &range.high));
  if (range.low > 0 && range.low < range.high) {
    return range;
  }
  const double nyquist = std::numbers::pi / facts.sample_time;
  return facts.samples > 2 && std::isnormal(nyquist) && nyquist > 0
             ? Extent{2 * nyquist / facts.samples, nyquist}
             : Extent{};
}

// A decade beyond the corners, but not far beyond what was measured.
Extent shown_frequencies(const ModelFacts& facts) {
  Extent corners;
  for (const auto* roots : {&facts.poles, &facts.zeros}) {
    for (const Root& root : *roots) {
      corners.include(root.frequency() > 0 ? root.frequency() : std::nan(""));
    }
  }
  for (const double delay : facts.pair_delay.values) {
    corners.include(1 / delay);
  }
  const Extent measured = measured_frequencies(facts);
  if (corners.empty()) {
    return measured.empty() ? Extent{0.01, 100} : Extent{measured.low / 10, measured.high};
  }
  // Rounding leaves an integrator's pole many decades below the others.
  Extent shown{std::max(corners.low, 1e-9 * corners.high) / 10, corners.high * 10};
  if (!measured.empty()) {
    shown.high = std::clamp(shown.high, std::min(100 * measured.low, measured.high), measured.high);
    shown.low = std::min(std::max(shown.low, measured.low / 10), shown.high / 100);
  }
  shown.low = std::clamp(shown.low, 1e-200, 1e200);
  return {shown.low, std::clamp(shown.high, 10 * shown.low, 1e20 * shown.low)};
}

// A little beyond the points.
Extent frequencies_around(const std::vector<Response>& responses) {
  Extent extent;
  for (const Response& response : responses) {
    for (const std::vector<ResponsePoint>& points : response.pairs) {
      extent.include(points.front().frequency / 2);
      extent.include(points.back().frequency * 2);
    }
  }
  return extent;
}

Response estimate_of_records(const ModelFacts& facts, const std::vector<NamedRecord>& records,
                             const Extent& shown) {
  constexpr int count = 80;
  std::vector<double> frequencies(count);
  for (int k = 0; k < count; ++k) {
    frequencies[k] = shown.low * std::pow(shown.high / shown.low, (k + 0.5) / count);
  }
  std::vector<const Record*> all;
  std::ranges::transform(records, std::back_inserter(all),
                         [](const NamedRecord& named) { return &named.record; });
  return estimated_response(all, facts.hold, frequencies);
}

// Evenly spaced in the logarithm, and closer at resonances, which such a grid would step over.
std::vector<double> bode_frequencies(const ModelFacts& facts, const Extent& shown, int count) {
  std::vector<double> grid;
  for (int k = 0; k <= count; ++k) {
    grid.push_back(shown.low * std::pow(shown.high / shown.low, static_cast<double>(k) / count));
  }
  for (const auto* roots : {&facts.poles, &facts.zeros}) {
    for (const Root& root : *roots) {
      const double damping = std::max(std::abs(root.damping()), 1e-4);
      for (const double widths : {0.1, 0.5, 1.0, 2.0, 4.0, 10.0, 30.0}) {
        if (root.value.imag() > 0 && damping * widths < 0.1) {
          grid.push_back(root.frequency() * (1 - damping * widths));
          grid.push_back(root.frequency() * (1 + damping * widths));
        }
      }
    }
  }
  std::erase_if(grid, [&](double w) { return !(w >= shown.low && w <= 1.001 * shown.high); });
  std::sort(grid.begin(), grid.end());
  return grid;
}

struct BodeCurves {
  BandedCurve magnitude;  // in decibels
  BandedCurve phase;      // in degrees
  Extent phase_without_delay;
  Curve measured_magnitude;
  Curve measured_phase;
};

BodeCurves bode_curves(const imrep_model* model, std::int64_t output, std::int64_t input,
                       double delay, const std::vector<double>& grid) {
  Matrix response(std::ssize(grid), 4);
  check(imrep_model_frequency_response(model, output, input, response.rows, grid.data(),
                                       response.column(0), response.column(1), response.column(2),
                                       response.column(3)));
  const auto decibels = [](double ratio) { return 20 * std::log10(ratio < 0 ? 0 : ratio); };
  BodeCurves curves;
  for (std::int64_t k = 0; k < response.rows; ++k) {
    const double size = response(k, 0);
    const double size_margin = errors_in_a_band * response(k, 2);
    curves.magnitude.add(grid[k], decibels(size), decibels(size - size_margin),
                         decibels(size + size_margin));
    if (size > 0) {
      const double angle = degrees_per_radian * response(k, 1);
      // Half a turn to each side already says that the phase is unknown.
      const double margin = std::min(errors_in_a_band * degrees_per_radian * response(k, 3), 180.0);
      curves.phase.add(grid[k], angle, angle - margin, angle + margin);
      curves.phase_without_delay.include(angle + degrees_per_radian * grid[k] * delay);
    }
  }
  return curves;
}

// Each phase is drawn on the turn nearest to the model's curve.
void add_points(const std::vector<ResponsePoint>& points, BodeCurves& curves) {
  const Curve& model = curves.phase.centre;
  for (const ResponsePoint& point : points) {
    const auto next = std::ranges::lower_bound(model, point.frequency, {}, &Point::x);
    const double near = model.empty() ? 0 : next == model.end() ? model.back().y : next->y;
    if (point.value != 0.0) {
      curves.measured_magnitude.push_back(
          {point.frequency, 20 * std::log10(std::abs(point.value))});
      curves.measured_phase.push_back(
          {point.frequency,
           near + std::remainder(degrees_per_radian * std::arg(point.value) - near, 360)});
    }
  }
}

Extent at_least(Extent extent, double width) {
  const double lack = extent.empty() ? 0 : std::max(0.0, width - extent.width());
  return Extent{extent.low - lack / 2, extent.high + lack / 2}.padded();
}

struct BodeLayout {
  Extent shown;
  Extent measured;
  int width;
  int height;
  std::string time_unit;
};

std::string banded_chart(const Frame& frame, const BodeLayout& layout, const Axis& y,
                         const BandedCurve& curve, const Curve& points) {
  Chart chart(frame, Axis::logarithmic(layout.shown), y);
  if (!layout.measured.empty()) {
    chart.box({layout.shown.low, layout.measured.low}, y.extent(), ink::measured);
  }
  if (!layout.measured.empty() && layout.measured.high < layout.shown.high) {
    chart.box({layout.measured.high, layout.shown.high}, y.extent(), ink::measured);
  }
  chart.markers(thinned_points(points), Marker::dot, ink::accent, 2);
  curve.draw_on(chart);
  return chart.svg();
}

std::string bode_charts(const BodeCurves& curves, const BodeLayout& layout,
                        const std::string& pair) {
  Extent decibels = heights_of(curves.measured_magnitude, curves.magnitude.heights(10));
  decibels.low = std::max(decibels.low, decibels.high - widest_decibels);
  // Dead time turns the phase without end, and would flatten all else.
  Extent degrees = curves.phase.heights(45);
  degrees.low = std::max(degrees.low, curves.phase_without_delay.low - 360);
  const Frame above{layout.width, layout.height, pair + (decibels.empty() ? ": none" : ", dB"), ""};
  const Frame below{layout.width, 2 * layout.height / 3, "Phase, degrees",
                    "frequency, rad per " + layout.time_unit};
  return element(text(R"(div class="row" style="margin-bottom:14px;width:)", layout.width, "px\""),
                 text("\n",
                      banded_chart(above, layout, Axis::linear(at_least(decibels, 6)),
                                   curves.magnitude, curves.measured_magnitude),
                      banded_chart(below, layout, Axis::degrees(at_least(degrees, 30)),
                                   curves.phase, curves.measured_phase)));
}

std::string bode_guidance(const BodeLayout& layout, bool banded, const char* points) {
  return guidance(text(band_in_words(banded), " The phase includes the dead time.", points,
                       !layout.measured.empty() && layout.shown.low < layout.measured.low
                           ? " The grey part lies outside the data that the model came from."
                           : ""));
}

}  // namespace

std::string bode_section(const ModelFacts& facts, const std::vector<NamedRecord>& records,
                         const std::vector<Response>& responses) {
  const PairGrid pairs(facts);
  const BodeLayout layout{
      responses.empty() ? shown_frequencies(facts) : frequencies_around(responses),
      measured_frequencies(facts), pairs.width(), pairs.height(),
      facts.time_unit.empty() ? "unit of time" : facts.time_unit};
  const std::vector<double> grid = bode_frequencies(facts, layout.shown, layout.width / 3);
  const bool estimated = responses.empty() && !records.empty();
  const std::vector<Response> drawn =
      estimated ? std::vector{estimate_of_records(facts, records, layout.shown)} : responses;
  const char* points = estimated ? " The orange points are the records' own estimate, without a "
                                   "model, where they fix it to a quarter. Feedback biases them."
                       : responses.empty() ? ""
                                           : " The orange points are measured.";
  bool banded = false;
  const std::string charts =
      pairs.charts([&](std::int64_t output, std::int64_t input, const std::string& pair) {
        BodeCurves curves =
            bode_curves(facts.handle, output, input, facts.pair_delay(output, input), grid);
        for (const Response& response : drawn) {
          add_points(response.pairs[output + input * facts.p], curves);
        }
        banded = banded || !curves.magnitude.lower.empty();
        return bode_charts(curves, layout, pair);
      });
  return text(heading(2, "Frequency response (Bode plot)"), bode_guidance(layout, banded, points),
              charts);
}

}  // namespace imrep::cli
