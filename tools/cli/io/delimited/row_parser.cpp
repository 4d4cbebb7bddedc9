#include "io/delimited/row_parser.hpp"

#include <cmath>
#include <limits>

#include "io/columns/column_lookup.hpp"
#include "io/text/messages.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

constexpr double missing_cell = std::numeric_limits<double>::quiet_NaN();

// What instruments that follow SCPI write for an overload, and for no reading.
constexpr double overload_reading = 9.9e37;
constexpr double absent_reading = 9.91e37;

// And what PicoScope writes.
constexpr std::string_view over_range_words = " \u221E -\u221E Infinity -Infinity ";

constexpr const char* missing_advice = "; an empty cell or NaN marks a missing value";

}  // namespace

RowParser::RowParser(const Layout& layout, const Roles& roles, TextFormat format)
    : layout_(layout),
      format_(std::move(format)),
      time_(roles.time),
      date_(roles.date),
      tag_(roles.tag),
      uses_(layout.columns.size()),
      tests_(roles.tests),
      passed_(tests_.size()),
      plain_cells_(uses_.size()) {
  int slot = 0;
  for (const std::size_t j : roles.signals()) {
    use_numbers(j, slot++);
  }
  if (time_ && layout_.columns[*time_].holds_stamps()) {
    use_stamps(*time_);
  } else if (time_) {
    use_numbers(*time_, count_slot);
  }
  if (tag_) {
    uses_[*tag_].slot = tag_slot;
    uses_[roles.inputs.front()].takes_words = true;
    plain_ = false;
  }
  for (const std::size_t j : roles.setpoints) {
    uses_[j].takes_words = true;
  }
  for (const std::size_t j : roles.held) {
    uses_[j].held = layout_.columns[j].on_change ? std::optional(missing_cell) : std::nullopt;
    plain_ = plain_ && !uses_[j].held;
  }
  for (const TestedColumn& tested : tests_) {
    uses_[tested.column].tested = true;
  }
  for (std::size_t j = 0; j < uses_.size(); ++j) {
    needed_ = is_used(j) ? j + 1 : needed_;
  }
}

void RowParser::use_numbers(std::size_t j, int slot) {
  const DecimalEvidence& evidence = layout_.notations[j].decimal;
  const char mark = evidence.mark(layout_.decimal, layout_.separator, format_);
  uses_[j] = {slot, mark, evidence.has_marks()};
  plain_ = plain_ && mark != layout_.separator && layout_.notations[j].suffix.empty();
  if (const auto cell = evidence.doubtful_cell(mark); !cell.empty() && format_.decimal.empty()) {
    warnings_.push_back(text(in_quotes(cell), " in ", column_title(layout_.columns, j),
                             " is read as ", parse_number(cell, mark).value_or(0),
                             ", by the other columns' decimal mark"));
  }
}

void RowParser::use_stamps(std::size_t j) {
  const std::string unit = lower_case(layout_.columns[j].unit);
  const Notation& notation = layout_.notations[j];
  const bool minutes = !date_ && (notation.minutes_first || unit == "mm:ss" || unit == "min:s");
  if (notation.two_field_clock && !date_ && !minutes && !unit.starts_with('h')) {
    warnings_.emplace_back(
        "times such as 12:30 are taken as hours and minutes; for minutes and seconds, add (mm:ss) "
        "to the column's name");
  }
  const DateOrder seen = layout_.notations[date_.value_or(j)].date_order;
  calendar_ = CalendarTime(format_.dates.empty() ? seen : date_order(format_.dates), minutes);
  uses_[j].slot = uses_[date_.value_or(j)].slot = stamp_slot;
  plain_ = plain_ && !date_ && layout_.separator != ' ';
}

// Past the separator and the padding that should follow a cell ending at `at`; or nullptr.
const char* RowParser::start_of_cell(const char* at, const char* end, bool first) const {
  const char separator = layout_.separator;
  const auto past_padding = [&](const char* from) {
    while (from != end && (*from == ' ' || (*from == '\t' && separator == ' '))) {
      ++from;
    }
    return from;
  };
  const char* next = past_padding(at);
  if (first) {
    return next;
  }
  if (separator == ' ') {
    return next == at || next == end ? nullptr : next;
  }
  return next != end && *next == separator ? past_padding(next + 1) : nullptr;
}

bool RowParser::read_plain(std::string_view line, Row& row) {
  if (!plain_) {
    return false;
  }
  const char separator = layout_.separator;
  const char* at = line.data();
  const char* const end = at + line.size();
  std::string_view cell;
  std::string_view time_cell;
  double value = 0;
  for (std::size_t j = 0; j < uses_.size(); ++j) {
    const char* const start = start_of_cell(at, end, j == 0);
    if (start == nullptr) {
      return false;
    }
    const Use& use = uses_[j];
    if (use.slot == unused || use.slot == stamp_slot) {
      at = std::find_if(start, end, [&](char c) {
        return c == separator || c == '"' || c == '\'' || (separator == ' ' && c == '\t');
      });
      if (j == 0 && use.slot == unused && is_comment(line)) {
        return false;
      }
      plain_cells_[j] = {start, at};
      time_cell = use.slot == stamp_slot ? std::string_view(start, at) : time_cell;
      continue;
    }
    at = scan_number(start, end, use.decimal, value);
    if (at == nullptr || std::abs(value) >= overload_reading) {
      return false;
    }
    plain_cells_[j] = cell = {start, at};
    (use.slot == count_slot ? row.time : row.values[use.slot]) = value;
    time_cell = use.slot == count_slot ? cell : time_cell;
  }
  if (at != end && std::any_of(at, end, [&](char c) { return c != separator && c != ' '; })) {
    return false;
  }
  if (time_ && !read_plain_time(time_cell, uses_[*time_], row)) {
    return false;
  }
  last_cells_.add(cell, uses_[needed_ - 1].decimal, value);
  test_row(plain_cells_, row);
  return true;
}

void RowParser::test_row(const Cells& cells, Row& row) {
  row.chosen = true;
  excused_.reset();
  for (std::size_t k = 0; k < tests_.size(); ++k) {
    const auto& [j, test, tag] = tests_[k];
    if (!tag.empty() && lower_case(printable(cells[tag_.value_or(0)])) != tag) {
      continue;
    }
    if (const auto cell = trimmed(cells[j]); !cell.empty() || !layout_.columns[j].on_change) {
      passed_[k] = test->passes(cell, layout_.decimal.prefers_comma() ? ',' : uses_[j].decimal);
    }
    excused_ = tag.empty() ? excused_ : j;
    row.chosen = row.chosen && passed_[k];
  }
  chosen_ = row.chosen;
}

bool RowParser::read_plain_time(std::string_view cell, const Use& use, Row& row) {
  if (use.slot == count_slot) {
    row.time = counted_.since_origin(cell, use.decimal, row.time);
    return true;
  }
  const auto stamp = parse_stamp(cell);
  row.time = stamp ? calendar_.seconds(*stamp, row.place) : missing_cell;
  return stamp.has_value();
}

void RowParser::read(const Cells& cells, Row& row) {
  test_row(cells, row);
  for (std::size_t j = 0; j < needed_; ++j) {
    if (Use& use = uses_[j]; use.held && cells[j].empty()) {
      row.values[use.slot] = *use.held;
      held_.add(row.place);
    } else if (use.slot >= 0) {
      const double value = row.values[use.slot] = finite_value_in(cells[j], j, row.place);
      use.held = use.held ? std::optional(value) : std::nullopt;
      if (j + 1 == needed_ && !std::isnan(value)) {
        last_cells_.add(cells[j], use.decimal, value);
      }
    }
  }
  if (time_) {
    row.time = time_in(cells, *time_, row.place);
  }
  if (tag_) {
    row.tag = cells[*tag_];
  }
}

bool RowParser::is_cut_short(const Cells& cells, std::int64_t line) {
  if (cells.size() != needed_) {
    return cells.size() < needed_;
  }
  const std::string_view cell = cells.back();
  const Use& use = uses_[needed_ - 1];
  if (use.slot < count_slot) {
    return use.slot == stamp_slot && !parse_stamp(cell);
  }
  const auto value = value_in(cell, needed_ - 1, line);
  return cell.empty() || cell == "-" || !value ||
         (!std::isnan(*value) && last_cells_.looks_cut(cell, use.decimal, *value));
}

double RowParser::time_in(const Cells& cells, std::size_t j, std::int64_t line) {
  if (is_missing(cells[j]) || (date_ && is_missing(cells[*date_]))) {
    return missing_cell;
  }
  if (uses_[j].slot == count_slot) {
    const double value = finite_value_in(cells[j], j, line);
    return std::isnan(value) ? value : counted_.since_origin(cells[j], uses_[j].decimal, value);
  }
  auto stamp = parse_stamp(cells[j]);
  if (!stamp) {
    refuse(unreadable(cells[j], j, line));
  }
  if (date_) {
    stamp->date = parse_stamp(cells[*date_]).value_or(Stamp{}).date;
    if (!stamp->date) {
      refuse(unreadable(cells[*date_], *date_, line));
    }
  }
  return calendar_.seconds(*stamp, line);
}

std::optional<double> RowParser::value_in(std::string_view cell, std::size_t j, std::int64_t line) {
  if (is_missing(cell)) {
    return missing_cell;
  }
  const auto [number, unit] = split_quantity(cell);
  Use& use = uses_[j];
  if (!use.settled && (has(number, ',') || has(number, '.'))) {
    DecimalEvidence evidence;
    evidence.add(number, line);
    use.decimal = evidence.mark(layout_.decimal, layout_.separator, format_);
    use.settled = true;
    plain_ = plain_ && use.decimal != layout_.separator;
  }
  const auto value = parse_number(number, use.decimal);
  if (value && !unit.empty() && unit != layout_.notations[j].suffix) {
    refuse(cell_at(cell, j, line), " has another unit than the column's first value");
  }
  return value ? value : parse_switch(cell);
}

double RowParser::finite_value_in(std::string_view cell, std::size_t j, std::int64_t line) {
  const auto value = is_listed(cell, over_range_words) ? overload_reading : value_in(cell, j, line);
  if ((!chosen_ || j == excused_) && j != time_ && (!value || std::isinf(*value))) {
    return missing_cell;
  }
  if (!value && uses_[j].takes_words) {
    states_.add(line);
    return missing_cell;
  }
  if (!value) {
    refuse(unreadable(cell, j, line));
  }
  if (std::isinf(*value)) {
    refuse(cell_at(cell, j, line), " is infinite", missing_advice);
  }
  if (std::abs(*value) == overload_reading || *value == absent_reading) {
    overloads_.add(line);
    return missing_cell;
  }
  return *value;
}

std::string RowParser::cell_at(std::string_view cell, std::size_t j, std::int64_t line) const {
  return text("line ", line, ": ", in_quotes(cell), " in ", column_title(layout_.columns, j));
}

std::string RowParser::unreadable(std::string_view cell, std::size_t j, std::int64_t line) const {
  const std::string where = cell_at(cell, j, line);
  if (uses_[j].slot == stamp_slot) {
    return where + " is not a date or a clock time like the others";
  }
  if (parse_number(cell, uses_[j].decimal == '.' ? ',' : '.')) {
    return text(where, " has another decimal mark than ",
                format_.decimal.empty() ? "the column" : "--decimal states");
  }
  if (layout_.columns[j].content == Content::text && j == time_) {
    return where +
           " is not a number or a known form of date, such as 2024-03-01 12:00:00.5; "
           "--dt S does without the column";
  }
  return text(where, " is not a number", j == time_ ? "" : missing_advice);
}

std::optional<CalendarTime> RowParser::calendar() const {
  return time_ && uses_[*time_].slot == stamp_slot ? std::optional(calendar_) : std::nullopt;
}

bool RowParser::has_decimal_comma() const {
  return std::ranges::any_of(uses_, [](const Use& use) { return use.decimal == ','; });
}

void RowParser::report(Reading& reading) const {
  held_.report(reading.understood, "empty cell",
               "filled with the value before, as logged on change");
  std::vector<std::string>& warnings = reading.warnings;
  warnings.insert(warnings.end(), warnings_.begin(), warnings_.end());
  overloads_.report(warnings, "reading", "past the instrument's range taken as missing");
  states_.report(warnings, "value", "in words, such as 'Bad', taken as missing");
}

}  // namespace imrep::cli
