#include <algorithm>
#include <cmath>
#include <numbers>

#include "report/pair_grid.hpp"
#include "report/sections.hpp"

namespace imrep::cli {
namespace {

constexpr double degrees_per_radian = 180 / std::numbers::pi;
constexpr double widest_decibels = 160;

// From one cycle in the estimation data to their Nyquist frequency; empty without data.
Extent measured_frequencies(const ModelFacts& facts) {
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
                         const BandedCurve& curve) {
  Chart chart(frame, Axis::logarithmic(layout.shown), y);
  if (!layout.measured.empty()) {
    chart.box({layout.shown.low, layout.measured.low}, y.extent(), ink::measured);
  }
  curve.draw_on(chart);
  return chart.svg();
}

std::string bode_charts(const BodeCurves& curves, const BodeLayout& layout,
                        const std::string& pair) {
  Extent decibels = curves.magnitude.heights(10);
  decibels.low = std::max(decibels.low, decibels.high - widest_decibels);
  // Dead time turns the phase without end, and would flatten all else.
  Extent degrees = curves.phase.heights(45);
  degrees.low = std::max(degrees.low, curves.phase_without_delay.low - 360);
  const Frame above{layout.width, layout.height, pair + (decibels.empty() ? ": none" : ", dB"), ""};
  const Frame below{layout.width, 2 * layout.height / 3, "Phase, degrees",
                    "frequency, rad per " + layout.time_unit};
  return element(
      text(R"(div class="row" style="margin-bottom:14px;width:)", layout.width, "px\""),
      text("\n", banded_chart(above, layout, Axis::linear(at_least(decibels, 6)), curves.magnitude),
           banded_chart(below, layout, Axis::degrees(at_least(degrees, 30)), curves.phase)));
}

std::string bode_guidance(const BodeLayout& layout, bool banded) {
  return guidance(
      text(band_in_words(banded), " The phase includes the dead time.",
           !layout.measured.empty() && layout.shown.low < layout.measured.low
               ? " In the grey part, one cycle is longer than the data that the model came from."
               : ""));
}

}  // namespace

std::string bode_section(const ModelFacts& facts) {
  const PairGrid pairs(facts);
  const BodeLayout layout{shown_frequencies(facts), measured_frequencies(facts), pairs.width(),
                          pairs.height(),
                          facts.time_unit.empty() ? "unit of time" : facts.time_unit};
  const std::vector<double> grid = bode_frequencies(facts, layout.shown, layout.width / 3);
  bool banded = false;
  const std::string charts =
      pairs.charts([&](std::int64_t output, std::int64_t input, const std::string& pair) {
        const BodeCurves curves =
            bode_curves(facts.handle, output, input, facts.pair_delay(output, input), grid);
        banded = banded || !curves.magnitude.lower.empty();
        return bode_charts(curves, layout, pair);
      });
  return text(heading(2, "Frequency response (Bode plot)"), bode_guidance(layout, banded), charts);
}

}  // namespace imrep::cli
