// The cells of a time column as numbers that keep all their digits.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "io/text/stamp.hpp"

namespace imrep::cli {

// A count since a distant epoch has more digits than a double, so its origin is taken off first.
class CountedTime {
 public:
  // `value` is the cell as a double.
  double since_origin(std::string_view cell, char decimal, double value) {
    if (!origin_) {
      choose_origin(cell, decimal, value);
    }
    return origin() == 0 ? value : exact_difference(cell, decimal, value);
  }

  std::int64_t origin() const { return origin_.value_or(0); }

 private:
  void choose_origin(std::string_view cell, char decimal, double value);
  double exact_difference(std::string_view cell, char decimal, double value) const;

  std::optional<std::int64_t> origin_;
};

// Dates and clock times as seconds since the first. A clock without a date may pass midnight.
class CalendarTime {
 public:
  CalendarTime() = default;
  CalendarTime(DateOrder order, bool minutes_first)
      : order_(order), minutes_first_(minutes_first) {}

  double seconds(const Stamp& stamp, std::int64_t line);

  // The seconds from the other's first stamp to this one's.
  double start_after(const CalendarTime& other) const;

  // The seconds from the first stamp to one of the user's, which is in the first one's zone unless
  // it states its own. A clock time alone is the one from a quarter of the dial before the start.
  double seconds_to(const Stamp& stamp, DateOrder stated) const;

  // The seconds after which this clock time comes again; infinite for a duration past the dial.
  double dial(const Stamp& stamp) const;

  // The date and clock time so many seconds after the first stamp.
  std::string shown(double time) const;

 private:
  std::int64_t days_between(const Date& from, const Date& to, bool timed, std::int64_t line);
  bool in_minutes(const ClockTime& clock) const;
  std::int64_t whole_seconds(const ClockTime& clock) const;

  DateOrder order_ = DateOrder::open;
  bool minutes_first_ = false;  // 12:30 is minutes and seconds
  std::optional<Stamp> first_;
  std::optional<Date> date_;
  std::int64_t clock_ = 0;
  std::int64_t elapsed_ = 0;
  double first_fraction_ = 0;
};

}  // namespace imrep::cli
