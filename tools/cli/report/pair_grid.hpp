// What the charts of a response share: one for each pair of an input and an output, with a band.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include "model_facts.hpp"
#include "report/chart.hpp"
#include "report/html.hpp"

namespace imrep::cli {

struct BandedCurve {
  void add(double x, double value, double low, double high) {
    centre.push_back({x, value});
    if (!std::isnan(low) && !std::isnan(high)) {
      lower.push_back({x, low});
      upper.push_back({x, high});
    }
  }

  // With as much of the band as lies within `room` of the curve's own extent.
  Extent heights(double room) const {
    const Extent own = heights_of(centre);
    const Extent all = heights_of(lower, heights_of(upper, own));
    return {std::max(all.low, own.low - room), std::min(all.high, own.high + room)};
  }

  void draw_on(Chart& chart) const {
    chart.band(lower, upper, ink::model);
    chart.line(centre, ink::model, 1.5);
  }

  Curve centre;
  Curve lower;
  Curve upper;
};

// Evenly chosen, so that a long table keeps the page small.
inline Curve thinned_points(const Curve& points) {
  constexpr std::size_t most_points = 2000;
  Curve kept;
  for (std::size_t k = 0; k < points.size(); k += (points.size() - 1) / most_points + 1) {
    kept.push_back(points[k]);
  }
  return kept;
}

// A row per output, of as many pairs as keep the page small.
class PairGrid {
 public:
  explicit PairGrid(const ModelFacts& facts)
      : facts_(&facts),
        inputs_(std::min(facts.m, most_pairs / std::min<std::int64_t>(facts.p, 8))),
        outputs_(std::min(facts.p, most_pairs / inputs_)),
        columns_(static_cast<int>(std::min(inputs_ > 1 ? inputs_ : outputs_, most_columns))) {}

  int width() const { return page_width / columns_; }
  int height() const { return 90 + 120 / columns_; }

  // draw(output, input, title) gives the markup of one pair.
  template <class Draw>
  std::string charts(const Draw& draw) const {
    const std::size_t name_room = width() / 22;
    std::string all;
    for (std::int64_t i = 0; i < outputs_; ++i) {
      for (std::int64_t j = 0; j < inputs_; ++j) {
        all += draw(i, j,
                    text(short_name(facts_->inputs[j], name_room), " → ",
                         short_name(facts_->outputs[i], name_room)));
      }
    }
    const std::string cut =
        inputs_ * outputs_ == facts_->m * facts_->p
            ? ""
            : paragraph(text("Only the first ", counted(inputs_, "input"), " and ",
                             counted(outputs_, "output"), " are drawn; imrep export gives all."));
    return cut + side_by_side(all);
  }

 private:
  static constexpr std::int64_t most_pairs = 64;
  static constexpr std::int64_t most_columns = 4;

  const ModelFacts* facts_;
  std::int64_t inputs_;
  std::int64_t outputs_;
  int columns_;
};

inline const char* band_in_words(bool banded) {
  return banded ? "The blue band reaches two standard errors to each side. It allows for noise, "
                  "and for any rival models and unexcited frequencies that the model file holds."
                : "This model holds no estimate of its uncertainty, so there is no band.";
}

}  // namespace imrep::cli
