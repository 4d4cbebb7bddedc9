#include <algorithm>
#include <cmath>
#include <iterator>

#include "report/chart.hpp"
#include "report/html.hpp"
#include "report/sections.hpp"

namespace imrep::cli {
namespace {

// Past this ratio of the fastest root to the slowest, linear axes would heap the slow ones on 0.
constexpr double widest_linear_spread = 10;

// What a map of the roots must hold.
struct RootExtents {
  explicit RootExtents(const ModelFacts& facts) {
    for (const auto* roots : {&facts.poles, &facts.zeros}) {
      for (const Root& root : *roots) {
        real.include(root.value.real());
        highest = std::max(highest, root.value.imag());
        sizes.include(root.frequency() > 0 ? root.frequency() : std::nan(""));
      }
    }
    if (sizes.empty()) {
      sizes = {1, 1};
    }
  }

  bool spread_widely() const { return sizes.high > widest_linear_spread * sizes.low; }

  Axis axis(Extent extent) const {
    const double knee = std::max(sizes.low / 10, 1e-6 * sizes.high);
    const double room = spread_widely() ? 10 * knee : sizes.high / 5;
    extent.include(-room);
    extent.include(room);
    return spread_widely() ? Axis::signed_logarithmic(extent, knee)
                           : Axis::linear(extent.padded(0.1));
  }

  Extent real;
  double highest = 0;
  Extent sizes;
};

Curve places_of(const std::vector<Root>& roots) {
  Curve places;
  for (const Root& root : roots) {
    places.push_back({root.value.real(), root.value.imag()});
  }
  return places;
}

Curve error_bars_of(const std::vector<Root>& poles) {
  Curve bars;
  for (const Root& pole : poles) {
    const double re = pole.value.real();
    const double im = pole.value.imag();
    const double across = errors_in_a_band * pole.re_error;
    const double up = errors_in_a_band * pole.im_error;
    const Point lift{re, std::nan("")};
    bars.insert(bars.end(),
                {{re - across, im}, {re + across, im}, lift, {re, im - up}, {re, im + up}, lift});
  }
  return bars;
}

std::string pole_zero_map(const ModelFacts& facts, const RootExtents& extents) {
  Chart chart({400, extents.highest > 0 ? 280 : 120, "Imaginary part", "real part"},
              extents.axis(extents.real), extents.axis({-extents.highest, extents.highest}));
  chart.box({0, chart.x().extent().high}, chart.y().extent(), ink::measured);
  chart.line(error_bars_of(facts.poles), ink::model, 1);
  chart.markers(places_of(facts.zeros), Marker::ring, ink::accent, 5);
  chart.markers(places_of(facts.poles), Marker::cross, ink::model);
  chart.legend("× poles", ink::model);
  chart.legend("○ zeros", ink::accent);
  return chart.svg();
}

// A row of one cell is the heading of the zeros.
std::string root_table(const ModelFacts& facts) {
  TextRows rows = facts.table("poles");
  for (auto& row : rows) {
    row[0] = row.size() == 1 ? element("b", row[0]) : row[0];
  }
  return table_of_markup(rows, Headings::first_row);
}

// With a dead time for each pair, the poles are the outputs' own, and the zeros have no end.
ModelFacts without_pade_roots(ModelFacts facts) {
  if (facts.has_pair_delays()) {
    facts.poles.clear();
    facts.zeros.clear();
    for (std::int64_t i = 0; i < facts.p; ++i) {
      Model plant;
      check(imrep_model_output_plant(facts.handle, i, plant.out()));
      std::ranges::copy(pole_roots_of(plant), std::back_inserter(facts.poles));
    }
  }
  return facts;
}

std::string roots_section(const ModelFacts& facts) {
  const std::string title = heading(2, "Poles and zeros");
  if (facts.poles.empty()) {
    return title +
           paragraph("A model of order 0 has none: its outputs follow its inputs without a lag.");
  }
  const RootExtents extents(facts);
  const bool barred = std::any_of(facts.poles.begin(), facts.poles.end(),
                                  [](const Root& pole) { return pole.re_error >= 0; });
  return text(
      title,
      guidance(text("A pole in the grey half is unstable; a zero there limits how fast the plant "
                    "can be controlled.",
                    facts.has_pair_delays() ? " These are the poles of each output's own plant. "
                                              "Zeros and Padé states are left out."
                                            : "",
                    barred ? " Bars reach two standard errors to each side." : "",
                    extents.spread_widely() ? " Away from 0 the axes are logarithmic." : "")),
      side_by_side(pole_zero_map(facts, extents) + root_table(facts)));
}

}  // namespace

std::string pole_zero_section(const ModelFacts& facts) {
  return roots_section(without_pade_roots(facts));
}

}  // namespace imrep::cli
