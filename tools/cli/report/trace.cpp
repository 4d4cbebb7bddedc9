#include "report/trace.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

namespace imrep::cli {
namespace {

// Uneven stamps are often a few steps apart without any sample being lost.
constexpr double steps_of_a_pause = 5;

constexpr std::int64_t channels_at_full_detail = 16;

// The samples of one stroke that fall into one column.
struct ColumnOfSamples {
  void add(std::int64_t k, const double* values) {
    lowest = values[k] < values[lowest] ? k : lowest;
    highest = values[k] > values[highest] ? k : highest;
    latest = k;
  }

  double index;
  std::int64_t lowest;
  std::int64_t highest;
  std::int64_t latest;
};

}  // namespace

View view_of_samples(const Comparison& comparison, std::int64_t first, std::int64_t count,
                     int width) {
  const std::int64_t channels = comparison.record->u.columns + comparison.record->y.columns;
  const std::int64_t columns = width * channels_at_full_detail / channels;
  return {&comparison, first, first + count - 1,
          static_cast<int>(std::min<std::int64_t>(width, columns))};
}

Curve trace_of(const View& view, const double* values) {
  const Record& record = *view.source->record;
  const Extent times = view.times();
  const double column_time = times.width() / view.columns;
  Curve curve;
  std::optional<ColumnOfSamples> column;
  const auto draw_column = [&] {
    const auto [earlier, later] = std::minmax(column->lowest, column->highest);
    curve.push_back({record.time(earlier), values[earlier]});
    if (later != earlier) {
      curve.push_back({record.time(later), values[later]});
    }
  };
  for (std::int64_t k = view.first; k <= view.last; ++k) {
    if (std::isnan(values[k])) {
      continue;
    }
    const double index = std::floor((record.time(k) - times.low) / column_time);
    if (column && index == column->index) {
      column->add(k, values);
      continue;
    }
    if (column) {
      draw_column();
      const double distance = record.time(k) - record.time(column->latest);
      const bool lost = k > column->latest + 1 || distance > steps_of_a_pause * view.source->step;
      if (lost && distance > column_time) {
        curve.push_back({record.time(k), std::numeric_limits<double>::quiet_NaN()});
      }
    }
    column = {index, k, k, k};
  }
  if (column) {
    draw_column();
  }
  return curve;
}

Curve held_trace_of(const View& view, const double* values) {
  Curve joined = trace_of(view, values);
  if (view.samples() > view.columns) {
    return joined;
  }
  Curve stairs;
  for (const Point& point : joined) {
    if (!stairs.empty() && !std::isnan(point.y)) {
      stairs.push_back({point.x, stairs.back().y});
    }
    stairs.push_back(point);
  }
  return stairs;
}

}  // namespace imrep::cli
