#include <algorithm>
#include <cmath>
#include <map>

#include "io/text/words.hpp"
#include "report/chart.hpp"
#include "report/html.hpp"
#include "report/sections.hpp"

namespace imrep::cli {
namespace {

// One figure of the candidates against their order.
struct OrderPlot {
  OrderPlot(const ModelFacts& facts, double Candidate::*figure) {
    std::map<std::int64_t, double> of_best;  // the candidates come best first
    for (const Candidate& candidate : facts.candidates) {
      const Point point{static_cast<double>(candidate.order), candidate.*figure};
      (candidate.chosen ? chosen : others).push_back(point);
      of_best.emplace(candidate.order, point.y);
      orders.include(point.x);
    }
    for (const auto& [order, value] : of_best) {
      best.push_back({static_cast<double>(order), value});
    }
  }

  std::string svg(const std::string& title, const Axis& y) const {
    Chart chart({page_width / 2, 180, title, "order"},
                Axis::whole_numbers({orders.low - 0.5, orders.high + 0.5}), y);
    chart.markers(others, Marker::dot, ink::measured, 2.5);
    chart.line(best, ink::model);
    chart.markers(best, Marker::dot, ink::model, 3);
    chart.markers(chosen, Marker::ring, ink::accent, 7);
    chart.legend("best of each order", ink::model);
    chart.legend("○ chosen", ink::accent);
    return chart.svg();
  }

  Curve best;
  Curve chosen;
  Curve others;
  Extent orders;
};

std::string order_charts(const ModelFacts& facts) {
  const OrderPlot scores(facts, &Candidate::score);
  const OrderPlot fits(facts, &Candidate::fit);
  const Extent score_extent = heights_of(scores.others, heights_of(scores.best, {0, 10}));
  Extent fit_extent = heights_of(fits.best);
  // A hopeless candidate must not flatten the rest.
  fit_extent.low = std::max(fit_extent.low, std::min(0.0, fit_extent.high - 100));
  return side_by_side(scores.svg("Score", Axis::signed_logarithmic(score_extent, 1)) +
                      fits.svg("Fit, %", Axis::linear(fit_extent.padded(0.08))));
}

std::string closest_rival_text(const ModelFacts& facts) {
  const auto rival =
      std::find_if(facts.candidates.begin(), facts.candidates.end(),
                   [&](const Candidate& c) { return !c.chosen && c.order != facts.n; });
  return rival == facts.candidates.end() || std::isnan(rival->score)
             ? ""
             : text(" The best candidate of another order has order ", rival->order, ", score ",
                    number_text(rival->score), " and fit ", percent_text(rival->fit), ".");
}

}  // namespace

std::string order_section(const ModelFacts& facts) {
  const std::string title = heading(2, "Evidence for the order");
  const std::string how = text("Order ", facts.n,
                               has(facts.automatic, "order") ? " was chosen from the data."
                                                             : " was given, not chosen from data.");
  if (facts.candidates.size() < 2) {
    return title + paragraph(text(facts.method.empty() ? "" : how + " ",
                                  "The model holds no record of other candidates."));
  }
  return text(title, paragraph(how + closest_rival_text(facts)),
              guidance("The score weighs a candidate's fit against its freedom. It is counted from "
                       "the chosen one, and lower is better. Past the right order, the fit hardly "
                       "improves. Grey dots are other holds, dead times and starting points."),
              order_charts(facts), folded_table(facts.table("candidates"), "candidates"));
}

}  // namespace imrep::cli
