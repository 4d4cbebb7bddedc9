#include "io/text/stamp.hpp"

#include <array>
#include <chrono>
#include <string>
#include <utility>

#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

class StampScanner {
 public:
  explicit StampScanner(std::string_view cell) : rest_(cell) {}

  std::optional<Stamp> stamp() {
    skip_weekday();
    Stamp result;
    const std::string_view start = rest_;
    if (result.date = date(); !result.date) {
      rest_ = start;
    } else if (rest_.empty()) {
      return result;
    } else if (skip(" ,Tt_-:") == 0) {
      return std::nullopt;
    }
    result.clock = clock(result.date.has_value());
    return result.clock && rest_.empty() ? std::optional(result) : std::nullopt;
  }

 private:
  struct Field {
    int value = 0;
    std::size_t digits = 0;
    bool named = false;
  };

  std::size_t skip(std::string_view characters) {
    std::size_t count = 0;
    while (take(characters) != 0) {
      ++count;
    }
    return count;
  }

  char take(std::string_view characters) {
    const char next = !rest_.empty() && has(characters, rest_.front()) ? rest_.front() : '\0';
    rest_.remove_prefix(next != 0 ? 1 : 0);
    return next;
  }

  // Consumes the next word if it is one of these.
  bool take_word(std::string_view list) {
    const std::size_t start = std::min(rest_.find_first_not_of(' '), rest_.size());
    std::size_t end = start;
    while (end < rest_.size() && (is_letter(rest_[end]) || (end > start && rest_[end] == '.'))) {
      ++end;
    }
    const bool found = end > start && is_listed(lower_case(rest_.substr(start, end - start)), list);
    rest_.remove_prefix(found ? end : 0);
    return found;
  }

  Field digits(std::size_t most) {
    Field field;
    for (; field.digits < most && !rest_.empty() && is_digit(rest_.front()); ++field.digits) {
      field.value = 10 * field.value + (rest_.front() - '0');
      rest_.remove_prefix(1);
    }
    return field;
  }

  void skip_weekday() {
    if (take_word(" mon tue wed thu fri sat sun monday tuesday wednesday thursday friday "
                  "saturday sunday ")) {
      skip(", ");
    }
  }

  Field date_field() {
    static constexpr std::array<std::string_view, 12> months{
        " jan january ",     " feb february ", " mar march ",
        " apr april ",       " may mai ",      " jun june ",
        " jul july ",        " aug august ",   " sep sept september ",
        " oct okt october ", " nov november ", " dec dez december "};
    for (int k = 0; k < 12 && !rest_.empty() && is_letter(rest_.front()); ++k) {
      if (take_word(months[k])) {
        return {k + 1, 2, true};
      }
    }
    return digits(8);
  }

  std::optional<Date> date() {
    const Field a = date_field();
    if (a.digits == 8) {
      return valid({a.value / 10000, a.value / 100 % 100, a.value % 100, DateOrder::month_first});
    }
    const char mark = take("-/. ");
    const Field b = date_field();
    const bool named = a.named || b.named;
    const bool marked = named ? skip("-/., ") > 0 : mark != ' ' && take("-/.") == mark;
    const Field c = digits(4);
    if (mark == 0 || !marked || b.digits > 2) {
      return std::nullopt;
    }
    if (a.digits == 4) {
      return valid({a.value, b.value, c.value, DateOrder::month_first});
    }
    if (c.digits != 2 && c.digits != 4) {
      return std::nullopt;
    }
    const bool day_first = b.named || mark == '.' || a.value > 12;
    return valid({c.digits == 4 ? c.value : c.value + (c.value < 70 ? 2000 : 1900), a.value,
                  b.value,
                  a.named || b.value > 12 ? DateOrder::month_first
                  : day_first             ? DateOrder::day_first
                                          : DateOrder::open});
  }

  static std::optional<Date> valid(const Date& date) {
    return date.days(date.order) ? std::optional(date) : std::nullopt;
  }

  double fraction() {
    double numerator = 0;
    double denominator = 1;
    for (; !rest_.empty() && is_digit(rest_.front()); rest_.remove_prefix(1)) {
      numerator = 10 * numerator + (rest_.front() - '0');
      denominator *= 10;
    }
    return numerator / denominator;
  }

  std::optional<ClockTime> clock(bool dated) {
    // A duration may be negative. pandas then gives the sign to the days alone.
    int sign = !dated && take("-") != 0 ? -1 : 1;
    std::int64_t days = 0;
    Field hours = digits(dated ? 2 : 6);
    if (!dated && take_word(" day days ")) {  // a duration, as pandas writes it
      days = std::int64_t{std::exchange(sign, 1)} * hours.value;
      skip(", +");
      hours = digits(2);
    }
    const char mark = take(dated ? ":.-" : ":");
    const Field minutes = digits(2);
    if (hours.digits == 0 || minutes.digits == 0 || minutes.value > 59 || (mark == 0 && !dated)) {
      return std::nullopt;
    }
    ClockTime time;
    time.two_fields = mark != 0 && take({&mark, 1}) == 0;
    const Field seconds = time.two_fields ? Field{} : digits(2);
    if (const char point = take(".,:"); point != 0) {
      const std::size_t before = rest_.size();
      time.fraction = fraction();
      time.minutes = std::exchange(time.two_fields, false);
      // After a colon, other than three digits may be frames or unpadded milliseconds.
      if ((point == ':' && before - rest_.size() != 3) || (time.minutes && dated)) {
        return std::nullopt;
      }
    }
    if (seconds.value > 60 || (seconds.digits == 0 && !time.two_fields && !time.minutes)) {
      return std::nullopt;
    }
    if (const bool late = take_word(" pm p.m. "); late || take_word(" am a.m. ")) {
      hours.value = hours.value % 12 + (late ? 12 : 0);
      time.two_fields = false;
    }
    time.seconds = (24 * days + hours.value) * 60 + minutes.value;
    if (!time.minutes) {
      time.zone = rest_.empty() ? std::nullopt : std::optional(zone_offset());
      time.seconds = 60 * time.seconds + seconds.value - time.zone.value_or(0);
    }
    time.seconds *= sign;
    time.fraction *= sign;
    return time;
  }

  int zone_offset() {
    // Only a change of zone within a record matters, so names with several meanings do no harm.
    if (take_word(" cest mesz bst eest edt cdt mdt pdt ")) {
      return 3600;
    }
    take_word(" z utc gmt cet mez eet est cst mst pst ist jst ");
    skip(" ");
    const char sign = take("+-");
    if (sign == 0) {
      return 0;
    }
    const int hours = digits(2).value;
    take(":");
    return (sign == '-' ? -60 : 60) * (60 * hours + digits(2).value);
  }

  std::string_view rest_;
};

}  // namespace

std::optional<std::int64_t> Date::days(DateOrder reading) const {
  const unsigned day = reading == DateOrder::day_first ? first : second;
  const unsigned month = reading == DateOrder::day_first ? second : first;
  const std::chrono::year_month_day date{std::chrono::year(year), std::chrono::month(month),
                                         std::chrono::day(day)};
  if (day > 31 || month > 12 || !date.ok()) {
    return std::nullopt;
  }
  return std::chrono::sys_days(date).time_since_epoch().count();
}

std::optional<Stamp> parse_stamp(std::string_view cell) {
  if (cell.size() < 4 || cell.size() > 64) {
    return std::nullopt;
  }
  // Recent systems put a narrow space before AM and PM.
  return !is_digit(cell.back()) && has(cell, "\u202F")
             ? StampScanner(replaced(cell, "\u202F", " ")).stamp()
             : StampScanner(cell).stamp();
}

}  // namespace imrep::cli
