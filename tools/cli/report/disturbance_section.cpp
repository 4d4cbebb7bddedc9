#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "report/chart.hpp"
#include "report/html.hpp"
#include "report/sections.hpp"

namespace imrep::cli {
namespace {

constexpr std::int64_t most_spectra = 32;
constexpr std::int64_t most_spectrum_samples = 100'000;  // from the start of the record
constexpr int measured_points = 50;
constexpr double cycles_in_a_segment = 12;  // they resolve about the distance of those points
constexpr double fewest_cycles = 2;         // below them, taking off the mean takes off the signal

// Welch's estimate at one frequency, from Hann windows that overlap by half. It goes by the stamps,
// so they may be uneven. NaN where the record is too short.
double welch_density(const Comparison& source, const std::vector<double>& values,
                     double frequency) {
  const std::int64_t samples = std::min(std::ssize(values), most_spectrum_samples);
  const double cycle = 2 * std::numbers::pi / (frequency * source.step);
  if (fewest_cycles * cycle > samples) {
    return std::nan("");
  }
  const auto length = std::llround(
      std::clamp<double>(cycles_in_a_segment * cycle, 2, std::max<std::int64_t>(samples, 2)));
  double power = 0;
  double segments = 0;
  for (std::int64_t first = 0; first + length <= samples; first += length / 2) {
    std::complex<double> transform;
    std::complex<double> of_constant;
    double sum = 0;
    double weights = 0;
    for (std::int64_t k = first; k < first + length; ++k) {
      if (!std::isnan(values[k])) {
        const double weight = 1 - std::cos(2 * std::numbers::pi * (k - first + 0.5) / length);
        const std::complex<double> turn =
            std::polar(weight, frequency * (source.record->time(k) - source.record->time(first)));
        transform += values[k] * turn;
        of_constant += turn;
        sum += values[k] * weight;
        weights += weight;
      }
    }
    if (weights > length / 100.0) {
      // The window's noise bandwidth is 1.5 cycles a segment.
      power += std::norm((transform - sum / weights * of_constant) / weights) * length / 1.5;
      ++segments;
    }
  }
  return power / segments * source.step / std::numbers::pi;
}

std::vector<double> frequencies_across(const Extent& shown, int count) {
  std::vector<double> grid;
  for (int k = 0; k <= count; ++k) {
    grid.push_back(shown.low * std::pow(shown.high / shown.low, static_cast<double>(k) / count));
  }
  return grid;
}

std::string spectrum_chart(const ModelFacts& facts, const Comparison* comparison,
                           std::int64_t output, const Extent& shown, int width) {
  const std::vector<double> grid = frequencies_across(shown, width);
  std::vector<double> density(grid.size());
  check(imrep_model_disturbance_spectrum(facts.handle, output, std::ssize(grid), grid.data(),
                                         density.data()));
  Curve modelled;
  for (std::size_t k = 0; k < grid.size(); ++k) {
    modelled.push_back({grid[k], 10 * std::log10(density[k])});
  }
  Curve measured;
  if (comparison != nullptr) {
    const std::vector<double> residual = comparison->residual(output);
    const Extent reach{shown.low, std::min(shown.high, std::numbers::pi / comparison->step)};
    for (const double frequency : frequencies_across(reach, measured_points)) {
      measured.push_back(
          {frequency, 10 * std::log10(welch_density(*comparison, residual, frequency))});
    }
  }
  const Extent heights = heights_of(measured, heights_of(modelled));
  Chart chart(
      {width, 150, "Disturbance of " + short_name(facts.outputs[output], width / 26) + ", dB",
       "frequency, rad per unit of time"},
      Axis::logarithmic(shown), Axis::linear(Extent{heights.low - 3, heights.high + 3}.padded()));
  chart.markers(measured, Marker::dot, ink::measured, 2.5);
  chart.line(modelled, ink::model, 1.5);
  return chart.svg();
}

}  // namespace

std::string disturbance_section(const ModelFacts& facts,
                                const std::vector<Comparison>& comparisons) {
  const double nyquist = std::numbers::pi / facts.disturbance_step;
  if (!std::isnormal(nyquist)) {
    return "";
  }
  const double steps = facts.samples * facts.sample_time / facts.disturbance_step;
  const Extent shown{2 * nyquist / (steps > 0 ? std::clamp(steps, 100.0, 1e6) : 1e3), nyquist};
  const Comparison* first = comparisons.empty() ? nullptr : comparisons.data();
  const int width = page_width / static_cast<int>(std::min<std::int64_t>(facts.p, 3));
  std::string charts;
  for (std::int64_t i = 0; i < std::min(facts.p, most_spectra); ++i) {
    charts += spectrum_chart(facts, first, i, shown, width);
  }
  return text(
      heading(2, "Disturbance"),
      guidance(text("The spectral density of what the inputs do not explain. Sensor noise is "
                    "flat, drift and load changes rise to the left, and hum is a peak. The "
                    "line is the model's.",
                    first == nullptr ? "" : " The dots are of the residual on " + first->name + ".",
                    facts.p > most_spectra
                        ? text(" Only the first ", most_spectra, " outputs are drawn.")
                        : "")),
      side_by_side(charts));
}

}  // namespace imrep::cli
