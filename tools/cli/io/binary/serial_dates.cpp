#include "io/binary/serial_dates.hpp"

#include <cmath>

#include "io/text/messages.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

// A double holds today's date to a microsecond or so.
constexpr std::int64_t ticks_per_second = 100'000;
constexpr std::int64_t ticks_per_day = 86400 * ticks_per_second;

// Excel rounds to this, and a column filled by adding a step gathers errors below it.
constexpr std::int64_t ticks_per_millisecond = ticks_per_second / 1000;

constexpr double longest_duration = 10'000;  // in days; more is a date in disguise
constexpr double last_serial_day = 2'958'465;

std::string fine_clock_text(std::int64_t ticks) {
  const std::int64_t rest = ticks % ticks_per_second;
  return format::clock_time(ticks / ticks_per_second) +
         (rest > 0 ? "." + text(ticks_per_second + rest).substr(1) : "");
}

}  // namespace

// The numbers are those of ECMA-376, part 1, 18.8.30, with its East Asian dates.
CellFormat builtin_format(std::int64_t id) {
  const auto within = [&](int first, int last) { return id >= first && id <= last; };
  if (within(18, 21) || within(45, 47) || within(32, 35)) {
    return CellFormat::clock;
  }
  if (within(14, 17) || within(27, 36) || within(50, 58)) {
    return CellFormat::date;
  }
  return id == 22  ? CellFormat::date_and_clock
         : id == 1 ? CellFormat::whole_number
                   : CellFormat::number;
}

CellFormat format_of_code(std::string_view code) {
  if (code == "0") {
    return CellFormat::whole_number;
  }
  std::string letters;
  for (std::size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
    const char c = code[at];
    if (c == '"' || c == '[') {
      const std::size_t end = std::min(code.find(c == '"' ? '"' : ']', at + 1), code.size());
      const std::string inside = lower_case(code.substr(at + 1, end - at - 1));
      letters += c == '[' && is_listed(inside, " h hh m mm s ss ") ? "s" : "";  // elapsed time
      at = end;
    } else if (has("\\_*", c)) {
      ++at;
    } else {
      letters += c;
    }
  }
  letters = lower_case(letters);
  const bool clock = has(letters, 'h') || has(letters, 's');
  const bool date = has(letters, 'y') || has(letters, 'd');
  if (letters.find_first_of("#?") != std::string::npos || (!clock && has(letters, '0'))) {
    return CellFormat::number;
  }
  return clock ? (date ? CellFormat::date_and_clock : CellFormat::clock)
               : (date ? CellFormat::date : CellFormat::number);
}

std::optional<std::string> serial_as_stamp(double days, CellFormat format, bool from_1904) {
  if (format == CellFormat::clock && days < 0 && days > -longest_duration) {
    return "-" + serial_as_stamp(-days, format, from_1904).value_or("");
  }
  if (format < CellFormat::date || !(days >= 0 && days <= last_serial_day)) {
    return std::nullopt;
  }
  std::int64_t ticks = std::llround(days * ticks_per_day);
  const std::int64_t off = (ticks + 2) % ticks_per_millisecond - 2;
  ticks -= std::abs(off) <= 2 ? off : 0;
  if (format == CellFormat::clock && days < longest_duration) {
    return fine_clock_text(ticks);
  }
  const int serial_day_of_1970 = from_1904 ? 24107 : 25569;
  const std::string date = format::calendar_day(ticks / ticks_per_day - serial_day_of_1970);
  return format == CellFormat::date && ticks % ticks_per_day == 0
             ? date
             : text(date, " ", fine_clock_text(ticks % ticks_per_day));
}

}  // namespace imrep::cli
