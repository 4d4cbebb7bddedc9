#include <algorithm>
#include <cmath>
#include <numbers>

#include "model_columns.hpp"
#include "report/pair_grid.hpp"
#include "report/sections.hpp"

namespace imrep::cli {
namespace {

constexpr double shown_time_constants = 6;  // after which a lag is within 0.25% of its end
constexpr double shown_growth = 3;          // of an unstable mode, in time constants
constexpr double shown_cycles = 20;         // of a resonance that outlasts them

// Until the slowest mode has settled, or the fastest unstable one has run away, but not far beyond
// the data. Integrators set no time.
double shown_step_duration(const ModelFacts& facts) {
  double fastest = 0;
  for (const Root& pole : facts.poles) {
    fastest = std::max(fastest, pole.frequency());
  }
  const double measured = facts.samples * facts.sample_time;
  double longest = measured > 0 ? 2 * measured : std::numeric_limits<double>::infinity();
  double settled = 0;
  for (const Root& pole : facts.poles) {
    if (pole.frequency() > 1e-9 * fastest) {
      const double rate = pole.value.real();
      settled = std::max(
          settled, std::min(shown_time_constants / std::abs(rate),
                            shown_cycles * 2 * std::numbers::pi / std::abs(pole.value.imag())));
      longest = rate > 0 ? std::min(longest, shown_growth / rate) : longest;
    }
  }
  const double delay = facts.longest_delay();
  if (settled == 0) {
    settled = std::max(4 * delay, 50 * facts.sample_time);
  }
  return delay + std::min(settled > 0 ? settled : 1, longest);
}

// Empty where the response is beyond the range of numbers.
BandedCurve step_curve(const ModelFacts& facts, std::int64_t output, std::int64_t input,
                       double duration, int count) {
  const double delay = facts.pair_delay(output, input);
  // The band may open before the dead time, and the response may jump there.
  std::vector<double> times = even_times(0, duration / count, count + 1);
  const auto corner = std::ranges::lower_bound(times, delay);
  times.insert(corner, {std::nextafter(delay, -1), delay});
  Matrix response(std::ssize(times), 2);
  BandedCurve curve;
  const std::int32_t status =
      imrep_model_step_response(facts.handle, output, input, response.rows, times.data(),
                                response.column(0), response.column(1));
  if (status == IMREP_NUMERICAL_FAILURE) {
    return curve;
  }
  check(status);
  curve.centre = {{-duration, 0}};
  for (std::int64_t k = 0; k < response.rows; ++k) {
    const double margin = errors_in_a_band * response(k, 1);
    curve.add(times[k], response(k, 0), response(k, 0) - margin, response(k, 0) + margin);
  }
  return curve;
}

}  // namespace

std::string step_section(const ModelFacts& facts) {
  const PairGrid grid(facts);
  const double duration = shown_step_duration(facts);
  const double measured = facts.samples * facts.sample_time;
  bool banded = false;
  const std::string charts =
      grid.charts([&](std::int64_t output, std::int64_t input, const std::string& pair) {
        const BandedCurve curve = step_curve(facts, output, input, duration, grid.width() - 60);
        banded = banded || !curve.lower.empty();
        Chart chart({grid.width(), grid.height(), "Step of " + pair,
                     facts.time_unit.empty() ? "time" : "time, " + facts.time_unit},
                    Axis::linear({-0.02 * duration, duration}),
                    Axis::linear(curve.heights(heights_of(curve.centre).width()).padded()));
        if (measured > 0) {
          chart.box({measured, duration}, chart.y().extent(), ink::measured);
        }
        curve.draw_on(chart);
        return chart.svg();
      });
  return text(
      heading(2, "Step response"),
      guidance(text(
          "The change of the output after the input rises by 1 at time 0. ", band_in_words(banded),
          measured > 0 && measured < duration ? " The grey part lies beyond the length of the data."
                                              : "")),
      charts);
}

}  // namespace imrep::cli
