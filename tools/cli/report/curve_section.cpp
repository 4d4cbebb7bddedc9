#include <algorithm>

#include "model_curves.hpp"
#include "report/chart.hpp"
#include "report/html.hpp"
#include "report/sections.hpp"

namespace imrep::cli {
namespace {

std::string curve_chart(const ModelFacts& facts, const CurveKnots& knots, int width) {
  const Extent range{knots.levels.front(), knots.levels.back()};
  const Curve identity{{range.low, range.low}, {range.high, range.high}};
  Curve curve;
  for (std::size_t k = 0; k < knots.levels.size(); ++k) {
    curve.push_back({knots.levels[k], knots.effects[k]});
  }
  const std::string name = short_name(facts.inputs[knots.input], width / 20);
  const std::string& unit = facts.units[knots.input];
  Chart chart({width, 220, "Effect of " + name,
               unit.empty() ? name : text(name, ", ", short_name(unit, width / 20))},
              Axis::linear(range.padded()), Axis::linear(heights_of(curve, range).padded()));
  chart.line(identity, ink::measured);
  chart.line(curve, ink::model, 1.5);
  constexpr std::size_t most_marked_knots = 50;
  if (curve.size() <= most_marked_knots) {
    chart.markers(curve, Marker::dot, ink::model, 2.5);
  }
  return chart.svg();
}

}  // namespace

std::string curve_section(const ModelFacts& facts) {
  const std::vector<CurveKnots> curves = curve_knots_of(facts.handle);
  if (curves.empty()) {
    return "";
  }
  const int width = page_width / (curves.size() > 2 ? 3 : 2);
  std::string charts;
  for (const CurveKnots& curve : curves) {
    charts += curve_chart(facts, curve, width);
  }
  return text(heading(2, "Input curves"),
              guidance("The input passes through the blue curve before it reaches the linear part, "
                       "and does nothing where that is flat. The grey line is no curve at all. The "
                       "gains and responses on this page are per unit of the effect, so multiply "
                       "them by the curve's slope. Nothing is known beyond its ends."),
              side_by_side(charts));
}

}  // namespace imrep::cli
