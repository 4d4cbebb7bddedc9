#include <algorithm>
#include <cmath>

#include "report/pair_grid.hpp"
#include "report/sections.hpp"
#include "responses.hpp"

namespace imrep::cli {
namespace {

// Closer than the points, so that what the model does between them shows.
Curve nyquist_locus(const ModelFacts& facts, const Response& response, std::size_t pair) {
  constexpr std::size_t wanted = 800;
  const std::vector<ResponsePoint>& points = response.pairs[pair];
  const std::size_t parts = std::max<std::size_t>(wanted / points.size(), 4);
  const std::size_t stride = points.size() / (2 * wanted) + 1;
  Response dense{"", response.input_names, response.output_names, {}};
  dense.pairs.resize(response.pairs.size());
  for (std::size_t k = 0; k + stride < points.size(); k += stride) {
    for (std::size_t part = 0; part < parts; ++part) {
      dense.pairs[pair].push_back(
          {std::lerp(points[k].frequency, points[k + stride].frequency, 1.0 * part / parts), {}});
    }
  }
  dense.pairs[pair].push_back(points.back());
  const Matrix values = modelled_points(facts.handle, dense, pair);
  Curve locus;
  for (std::int64_t k = 0; k < values.rows; ++k) {
    locus.push_back({values(k, 0) * std::cos(values(k, 1)), values(k, 0) * std::sin(values(k, 1))});
  }
  return locus;
}

std::string nyquist_chart(const ModelFacts& facts, const std::vector<Response>& responses,
                          std::size_t pair, const Frame& frame) {
  Curve measured;
  Extent real;
  for (const Response& response : responses) {
    for (const ResponsePoint& point : response.pairs[pair]) {
      measured.push_back({point.value.real(), point.value.imag()});
      real.include(point.value.real());
    }
  }
  const Extent imaginary = heights_of(measured);
  // Both axes span the same, so that a circle is about round.
  const double side = std::max(real.width(), imaginary.width());
  const auto axis = [&](const Extent& extent) {
    const double lack = (side - extent.width()) / 2;
    return Axis::linear(Extent{extent.low - lack, extent.high + lack}.padded());
  };
  Chart chart(frame, axis(real), axis(imaginary));
  chart.markers(thinned_points(measured), Marker::dot, ink::accent, 2);
  for (const Response& response : responses) {
    chart.line(nyquist_locus(facts, response, pair), ink::model);
  }
  return chart.svg();
}

}  // namespace

std::string response_table(const ModelFacts& facts, const std::vector<Response>& responses) {
  TextRows rows{{"Response", "output", "fit", "median error"}};
  for (const Response& response : responses) {
    const ResponseScore score(facts.handle, response);
    for (std::int64_t i = 0; i < facts.p; ++i) {
      rows.push_back({i == 0 ? response.name.substr(response.name.find_last_of('/') + 1) : "",
                      facts.outputs[i], percent_text(score.fit[i]),
                      to_text(score.median_error[i], 3) + " %"});
    }
  }
  return table_of_words(rows, Headings::first_row) +
         guidance(
             "A fit of 100 % is perfect, and the largest values rule it. The median error is "
             "relative to each point, so all frequencies count alike.");
}

std::string nyquist_section(const ModelFacts& facts, const std::vector<Response>& responses) {
  const PairGrid pairs(facts);
  const int width = std::min(pairs.width(), page_width / 2);
  constexpr int margins = 70;
  return text(heading(2, "Nyquist plot"),
              guidance("The orange points are measured, and the blue line is the model over the "
                       "same frequencies."),
              pairs.charts([&](std::int64_t output, std::int64_t input, const std::string& pair) {
                return nyquist_chart(
                    facts, responses, output + input * facts.p,
                    {width, width - margins, pair + ", imaginary part", "real part"});
              }));
}

}  // namespace imrep::cli
