#pragma once

#include "io/columns/table.hpp"

namespace imrep::cli {

// Neither a number nor a stamp, if the span is open at this end.
struct SpanEnd {
  std::optional<double> number;
  std::optional<Stamp> stamp;
};

// A span of --during.
class TimeSpan {
 public:
  explicit TimeSpan(const std::string& words);

  // Puts the ends on the axis of Row::time. Two clock times without a date come round every day.
  void place(double origin, const std::optional<CalendarTime>& calendar, DateOrder order);
  bool holds(double time, double origin) const;

 private:
  std::string words_;
  SpanEnd first_, last_;
  double from_ = 0, to_ = 0, period_ = never;
};

}  // namespace imrep::cli
