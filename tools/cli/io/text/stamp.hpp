// Dates and clock times.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace imrep::cli {

enum class DateOrder { open, day_first, month_first };

// From the word of --dates.
inline DateOrder date_order(std::string_view word) {
  return word.empty()    ? DateOrder::open
         : word == "dmy" ? DateOrder::day_first
                         : DateOrder::month_first;
}

struct Date {
  bool operator==(const Date&) const = default;

  // Days since 1970 when read in the given order; nothing if there is no such day.
  std::optional<std::int64_t> days(DateOrder reading) const;

  int year = 0;
  int first = 0;  // day and month, as they are written
  int second = 0;
  DateOrder order = DateOrder::open;  // as far as this date alone tells
};

struct ClockTime {
  std::int64_t seconds = 0;  // with any time zone taken off
  double fraction = 0;
  std::optional<int> zone;  // its offset in seconds, if it is stated
  bool two_fields = false;  // as 12:30, which is taken as hours and minutes
  bool minutes = false;     // as 12:30.5, which can only be minutes and seconds
};

struct Stamp {
  std::optional<Date> date;
  std::optional<ClockTime> clock;
};

std::optional<Stamp> parse_stamp(std::string_view cell);

}  // namespace imrep::cli
