#include "io/columns/time_column.hpp"

#include <charconv>
#include <cmath>

#include "io/text/messages.hpp"
#include "io/text/numbers.hpp"

namespace imrep::cli {
namespace {

struct SplitCount {
  std::int64_t whole = 0;
  double fraction = 0;
};

// Of a positive number without an exponent.
std::optional<SplitCount> split_count(std::string_view cell, char decimal) {
  SplitCount count;
  const char* last = cell.data() + cell.size();
  const auto [mark, error] = std::from_chars(cell.data(), last, count.whole);
  if (error != std::errc() || count.whole <= 0 ||
      cell.find_first_of("eE") != std::string_view::npos) {
    return std::nullopt;
  }
  if (mark != last &&
      (*mark != decimal || scan_number(mark, last, decimal, count.fraction) != last)) {
    return std::nullopt;
  }
  return count;
}

}  // namespace

void CountedTime::choose_origin(std::string_view cell, char decimal, double value) {
  // Only a plain cell has exact digits. One with an exponent was rounded, and the library judges
  // that rounding by the size of the stamps.
  const auto count = split_count(cell, decimal);
  origin_ = count && value >= 1e6 ? count->whole : 0;
}

double CountedTime::exact_difference(std::string_view cell, char decimal, double value) const {
  const auto count = split_count(cell, decimal);
  return count ? static_cast<double>(count->whole - origin()) + count->fraction : value - origin();
}

std::int64_t CalendarTime::days_between(const Date& from, const Date& to, bool timed,
                                        std::int64_t line) {
  const auto span = [&](DateOrder order) -> std::optional<std::int64_t> {
    // Dates with the year first, or a named month, are read as they stand.
    const auto days = [&](const Date& date) {
      return date.days(date.order == DateOrder::open ? order : date.order);
    };
    const auto start = days(from);
    const auto end = days(to);
    return start && end ? std::optional(*end - *start) : std::nullopt;
  };
  if (order_ == DateOrder::open) {
    order_ = from.order != DateOrder::open ? from.order : to.order;
  }
  if (order_ == DateOrder::open) {
    // A log with clock times that passes midnight tells which field is the day.
    const std::int64_t by_day = span(DateOrder::day_first).value_or(0);
    const std::int64_t by_month = span(DateOrder::month_first).value_or(0);
    if (by_day == by_month || (by_day < 0 && by_month < 0)) {
      return by_day;
    }
    if (!timed || (by_day != 1 && by_month != 1)) {
      refuse("line ", line, ": the date ", to.first, "/", to.second, "/", to.year,
             " is ambiguous: the day or the month may come first; give --dates dmy or --dates mdy");
    }
    order_ = by_day == 1 ? DateOrder::day_first : DateOrder::month_first;
  }
  return span(order_).value_or(0);
}

// A clock may pass midnight, and a date may be read two ways: the shorter way round is meant.
double CalendarTime::start_after(const CalendarTime& other) const {
  if (!first_ || !other.first_ || first_->date.has_value() != other.first_->date.has_value()) {
    refuse("some channels' times have a date and others do not");
  }
  const auto span = [&](const Stamp& from, const Stamp& to) {
    CalendarTime calendar(order_ == DateOrder::open ? other.order_ : order_, minutes_first_);
    calendar.seconds(from, 1);
    return calendar.seconds(to, 1);
  };
  const double forwards = span(*other.first_, *first_);
  const double backwards = -span(*first_, *other.first_);
  return std::abs(forwards) <= std::abs(backwards) ? forwards : backwards;
}

bool CalendarTime::in_minutes(const ClockTime& clock) const {
  return clock.minutes || (clock.two_fields && minutes_first_);
}

std::int64_t CalendarTime::whole_seconds(const ClockTime& clock) const {
  return in_minutes(clock) && !clock.minutes ? clock.seconds / 60 : clock.seconds;
}

double CalendarTime::dial(const Stamp& stamp) const {
  const ClockTime clock = stamp.clock.value_or(ClockTime{});
  const std::int64_t turn = in_minutes(clock) ? 3600 : 86400;
  return whole_seconds(clock) > turn && !clock.zone ? HUGE_VAL : turn;
}

double CalendarTime::seconds_to(const Stamp& stamp, DateOrder stated) const {
  const Stamp first = first_.value_or(Stamp{});
  const ClockTime from = first.clock.value_or(ClockTime{});
  ClockTime to = stamp.clock.value_or(ClockTime{});
  to.minutes = to.minutes || (to.two_fields && from.minutes);
  to.seconds /= to.two_fields && from.minutes ? 60 : 1;
  const double apart = whole_seconds(to) - (to.zone ? 0 : from.zone.value_or(0)) -
                       whole_seconds(from) + (to.fraction - from.fraction);
  if (!stamp.date) {
    const double turn = dial({{}, to});
    return std::isinf(turn) ? apart : apart - turn * std::floor(apart / turn + 0.25);
  }
  if (!first.date) {
    refuse("--during gives a date, but the file has only clock times");
  }
  const auto day = [](const Date& date, DateOrder order) {
    order = date.order == DateOrder::open ? order : date.order;
    if (order == DateOrder::open && date.first != date.second) {
      refuse("--during needs to know whether the day or the month comes first in ", date.first, "/",
             date.second, "/", date.year, "; give --dates dmy or --dates mdy");
    }
    return date.days(order).value_or(0);
  };
  return apart + 86400.0 * (day(*stamp.date, stated) - day(*first.date, order_));
}

std::string CalendarTime::shown(double time) const {
  const Stamp first = first_.value_or(Stamp{});
  const ClockTime from = first.clock.value_or(ClockTime{});
  const std::int64_t now = whole_seconds(from) + from.zone.value_or(0) + std::llround(time);
  if (!first.date) {
    return format::clock_time(now);
  }
  const auto day =
      first.date->days(first.date->order == DateOrder::open ? order_ : first.date->order);
  return format::calendar_day(day.value_or(0) + now / 86400) + " " +
         format::clock_time(now % 86400);
}

double CalendarTime::seconds(const Stamp& stamp, std::int64_t line) {
  const ClockTime clock = stamp.clock.value_or(ClockTime{});
  const std::int64_t now = whole_seconds(clock);
  if (!first_) {
    first_ = stamp;
    first_fraction_ = clock.fraction;
  } else if (stamp.date.has_value() != date_.has_value()) {
    refuse("line ", line, ": some times have a date and others do not");
  } else if (stamp.date && date_) {
    const bool timed = stamp.clock || clock_ != 0;
    const std::int64_t days =
        date_ == stamp.date ? 0 : days_between(*date_, *stamp.date, timed, line);
    elapsed_ += now - clock_ + 86400 * days;
  } else {
    // Only a fall from the end of the dial to its start is a turn; any other runs backwards.
    const std::int64_t turn = in_minutes(clock) ? 3600 : 86400;
    const bool turned = clock_ < turn && now - clock_ <= -turn * 3 / 4;
    elapsed_ += now - clock_ + (turned ? turn : 0);
  }
  date_ = stamp.date;
  clock_ = now;
  return static_cast<double>(elapsed_) + (clock.fraction - first_fraction_);
}

}  // namespace imrep::cli
