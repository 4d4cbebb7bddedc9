// A signal of any length as a curve of bounded size.
#pragma once

#include <cstdint>

#include "report/chart.hpp"
#include "report/comparison.hpp"

namespace imrep::cli {

// Samples `first` to `last` of a record, both included, on a chart of `columns` pixels.
struct View {
  std::int64_t samples() const { return last - first + 1; }
  Extent times() const { return {source->record->time(first), source->record->time(last)}; }

  const Comparison* source;
  std::int64_t first;
  std::int64_t last;
  int columns;
};

// Many channels get coarser columns, which bounds the size of the page.
View view_of_samples(const Comparison& comparison, std::int64_t first, std::int64_t count,
                     int width);

// Keeps the least and the greatest value of each column, so that no spike is lost. The curve breaks
// at missing values and at pauses in time, where these are wide enough to be seen.
Curve trace_of(const View& view, const double* values);

// The same as stairs, if the samples are far enough apart to show them.
Curve held_trace_of(const View& view, const double* values);

}  // namespace imrep::cli
