#include "io/read/time_span.hpp"

#include <cmath>

#include "io/text/messages.hpp"
#include "io/text/numbers.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

std::optional<SpanEnd> span_end_in(std::string_view words) {
  const auto [digits, unit] = split_quantity(words);
  const auto number = parse_number(digits, '.');
  if (const auto scale = unit.empty() ? TimeUnit() : time_unit(unit); number && scale) {
    return SpanEnd{*number * scale->numerator / scale->denominator, {}};
  }
  const auto stamp = parse_stamp(words);
  return stamp || words.empty() ? std::optional(SpanEnd{{}, stamp}) : std::nullopt;
}

}  // namespace

// Clock times have colons of their own, so each is tried as the one between the ends.
TimeSpan::TimeSpan(const std::string& words) : words_(in_quotes(words)) {
  const std::string_view all = words;
  const std::string_view mark = has(all, "..") ? ".." : ":";
  int readings = 0;
  for (auto at = all.find(mark); at != std::string_view::npos; at = all.find(mark, at + 1)) {
    const auto first = span_end_in(trimmed(all.substr(0, at)));
    const auto last = span_end_in(trimmed(all.substr(at + mark.size())));
    if (first && last && !(first->number && last->stamp) && !(first->stamp && last->number)) {
      first_ = *first;
      last_ = *last;
      ++readings;
    }
  }
  if (readings != 1) {
    misuse("--during ", words_, readings > 1 ? " can be read in two ways" : " is not a span",
           "; write A:B or A..B, with two numbers, or two dates or clock times");
  }
  if (first_.number && last_.number && *first_.number >= *last_.number) {
    misuse("--during ", words_, " must end after it starts");
  }
}

void TimeSpan::place(double origin, const std::optional<CalendarTime>& calendar, DateOrder order) {
  from_ = first_.number.value_or(-never) - origin;
  to_ = last_.number.value_or(never) - origin;
  if (!first_.stamp && !last_.stamp) {
    return;
  }
  if (!calendar) {
    refuse("--during ", words_, " gives dates or clock times, but the file's time is a number");
  }
  from_ = first_.stamp ? calendar->seconds_to(*first_.stamp, order) : from_;
  to_ = last_.stamp ? calendar->seconds_to(*last_.stamp, order) : to_;
  if (last_.stamp && !last_.stamp->clock) {
    to_ += 86400 - 1e-3;  // a day is meant whole
  } else if (first_.stamp && last_.stamp && !last_.stamp->date) {
    const double dial = calendar->dial(*last_.stamp);
    period_ = first_.stamp->date ? never : dial;
    to_ = std::isinf(dial) ? to_ : to_ - dial * std::floor((to_ - from_) / dial);
  }
}

bool TimeSpan::holds(double time, double origin) const {
  const double slack = 1e-15 * std::abs(origin) + 1e-12 * std::abs(time);  // for rounding
  time -= std::isinf(period_) ? 0 : period_ * std::floor((time + slack - from_) / period_);
  return time >= from_ - slack && time <= to_ + slack;
}

}  // namespace imrep::cli
