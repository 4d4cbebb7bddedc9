#include <cmath>
#include <cstring>
#include <limits>

#include "io/cells.hpp"
#include "io/column_lookup.hpp"
#include "io/last_cells.hpp"
#include "io/layout.hpp"
#include "io/messages.hpp"
#include "io/table.hpp"
#include "io/time_column.hpp"
#include "io/words.hpp"

namespace imrep::cli {
namespace {

constexpr double missing_cell = std::numeric_limits<double>::quiet_NaN();
constexpr std::int64_t longest_footer = 50;

class TextTable : public Table {
 public:
  TextTable(TextFile file, const TextFormat& format)
      : lines_(std::move(file)), format_(format), layout_(find_layout(lines_.head(), format)) {}

  const std::vector<Column>& columns() const override { return layout_.columns; }
  const char* place_noun() const override { return "line"; }
  double origin() const override { return static_cast<double>(counted_.origin()); }

  void select(const Roles& roles) override {
    time_ = roles.time;
    date_ = roles.date;
    signals_ = roles.signals();
    uses_.resize(columns().size());
    for (std::size_t k = 0; k < signals_.size(); ++k) {
      use(signals_[k], static_cast<int>(k));
    }
    plain_ = !date_;
    if (time_ && columns()[*time_].holds_stamps()) {
      select_calendar(*time_);
    } else if (time_) {
      use(*time_, time_slot);
    }
    for (std::size_t j = 0; j < uses_.size(); ++j) {
      plain_ = plain_ && (uses_[j].slot == unused || layout_.notations[j].suffix.empty());
      needed_ = uses_[j].slot != unused || j == time_ || j == date_ ? j + 1 : needed_;
    }
  }

  bool next(Row& row) override {
    row.values.resize(signals_.size());
    while (!held_ && lines_.next(line_)) {
      if (line_.number >= layout_.first_data_line && (read_plain(row) || read_with_care(row))) {
        accept(row);
        if (empty_rows_waiting_ == 0) {
          return true;
        }
        held_ = row;
      }
    }
    if (!held_) {
      if (rows_ == 0 && !doubt_.empty()) {
        refuse(doubt_);
      }
      return false;
    }
    row = *held_;
    if (empty_rows_waiting_ == 0) {
      held_.reset();
    } else {
      empty_rows_.add(row.place - empty_rows_waiting_--);
      std::fill(row.values.begin(), row.values.end(), missing_cell);
    }
    return true;
  }

  void report(Reading& reading) const override {
    std::vector<std::string> form;
    if (layout_.separator != ',' && columns().size() > 1) {
      form.push_back(text(separator_name(layout_.separator), "-separated"));
    }
    if (std::any_of(uses_.begin(), uses_.end(),
                    [](const Use& use) { return use.decimal == ','; })) {
      form.emplace_back("decimal comma");
    }
    if (layout_.header.lines.empty()) {
      form.emplace_back("no header");
    }
    if (layout_.lines_above > 0) {
      form.push_back(text(counted(layout_.lines_above, "line"), " above the data skipped"));
    }
    comments_.report(form, "comment", "skipped");
    headers_.report(form, "repeated header line", "skipped");
    if (!form.empty()) {
      reading.understood.push_back(join(form));
    }
    auto& warnings = reading.warnings;
    warnings.insert(warnings.end(), layout_.header.warnings.begin(), layout_.header.warnings.end());
    warnings.insert(warnings.end(), warnings_.begin(), warnings_.end());
    remarks_.report(warnings, "line", "of text skipped");
    footer_.report(warnings, "line", "at the end skipped, not being data");
    short_rows_.report(warnings, "row", "with too few cells, the others taken as missing");
    empty_rows_.report(warnings, "row", "of empty cells taken as missing samples");
    overloads_.report(warnings, "reading", "of 9.9E37, an instrument's overload, taken as missing");
    if (cut_line_ > 0) {
      warnings.push_back(text("the last line (", cut_line_, ") is cut short, and is left out"));
    }
  }

 private:
  static constexpr int unused = -2;
  static constexpr int time_slot = -1;

  struct Use {
    int slot = unused;  // or an index of Row::values
    char decimal = '.';
    bool settled = true;
  };

  void use(std::size_t j, int slot) {
    const DecimalEvidence& evidence = layout_.notations[j].decimal;
    const char mark = evidence.mark(layout_.decimal, layout_.separator, format_);
    uses_[j] = {slot, mark == 0 ? '.' : mark, mark != 0};
    if (const auto cell = evidence.doubtful_cell(mark); !cell.empty() && format_.decimal.empty()) {
      warnings_.push_back(text(in_quotes(cell), " in ", column_title(columns(), j), " is read as ",
                               parse_number(cell, mark).value_or(0),
                               ", by the other columns' decimal mark"));
    }
  }

  void select_calendar(std::size_t j) {
    const std::string unit = lower_case(columns()[j].unit);
    const Notation& notation = layout_.notations[j];
    const bool minutes = notation.minutes_first || unit == "mm:ss" || unit == "min:s";
    if (notation.two_field_clock && !date_ && !minutes && !unit.starts_with('h')) {
      warnings_.emplace_back(
          "times such as 12:30 are taken as hours and minutes; for minutes and "
          "seconds, add (mm:ss) to the column's name");
    }
    calendar_ = CalendarTime(format_.dates.empty() ? layout_.notations[date_.value_or(j)].date_order
                             : format_.dates == "dmy" ? DateOrder::day_first
                                                      : DateOrder::month_first,
                             minutes);
    plain_ = false;
  }

  // Nearly all lines are plain numbers, which one pass converts. False for any other line.
  bool read_plain(Row& row) {
    if (!plain_ || !line_.ended) {
      return false;
    }
    const char separator = layout_.separator;
    const auto is_padding = [&](char c) { return c == ' ' || (c == '\t' && separator == ' '); };
    const char* at = line_.text.data();
    const char* const end = at + line_.text.size();
    std::string_view cell;
    std::string_view time_cell;
    double value = 0;
    for (std::size_t j = 0; j < uses_.size(); ++j) {
      const char* const previous = at;
      at = std::find_if_not(at, end, is_padding);
      if (j > 0 && separator == ' ') {
        if (at == previous || at == end) {
          return false;
        }
      } else if (j > 0) {
        if (at == end || *at != separator) {
          return false;
        }
        at = std::find_if_not(at + 1, end, is_padding);
      }
      const Use& use = uses_[j];
      const char* const start = at;
      if (use.slot == unused) {
        at = std::find_if(at, end, [&](char c) {
          return c == separator || c == '"' || (separator == ' ' && c == '\t');
        });
        if (j == 0 && is_comment({start, at})) {
          return false;
        }
        continue;
      }
      at = use.decimal == separator ? nullptr : scan_number(at, end, use.decimal, value);
      if (at == nullptr || std::abs(value) > 9e37) {
        return false;
      }
      cell = {start, at};
      (use.slot == time_slot ? row.time : row.values[use.slot]) = value;
      time_cell = use.slot == time_slot ? cell : time_cell;
    }
    if (std::any_of(at, end, [&](char c) { return c != separator && !is_padding(c); })) {
      return false;
    }
    if (time_) {
      row.time = counted_.since_origin(time_cell, uses_[*time_].decimal, row.time);
    }
    last_cells_.add(cell, uses_[needed_ - 1].decimal, value);
    return true;
  }

  // False for a line that holds no sample.
  bool read_with_care(Row& row) {
    if (trimmed(line_.text).empty() && !has(line_.text, layout_.separator)) {
      return false;
    }
    const auto& header = layout_.header.lines;
    if (std::any_of(header.begin(), header.end(),
                    [&](const std::string& top) { return trimmed(top) == trimmed(line_.text); })) {
      headers_.add(line_.number);
      return false;
    }
    if (is_comment(line_.text)) {
      comments_.add(line_.number);
      return false;
    }
    const bool last = lines_.only_blanks_follow(line_);
    split_cells(line_.text, layout_.separator, cells_);
    if (filled_width(cells_) == 0) {
      empty_rows_waiting_ += !time_ && cells_.size() >= needed_ ? 1 : 0;
      return false;
    }
    if (last && (!line_.ended || cells_.size() < needed_) && is_cut_short()) {
      cut_line_ = line_.number;
      return false;
    }
    return starts_as_data() && read_cells(row);
  }

  bool is_cut_short() {
    if (rows_ == 0 || kind_of(cells_[0]) == CellKind::text) {
      return false;
    }
    if (cells_.size() != needed_ || uses_[needed_ - 1].slot == unused) {
      return cells_.size() < needed_;
    }
    const std::string_view cell = cells_.back();
    const auto value = value_in(needed_ - 1);
    return cell.empty() || cell == "-" || !value ||
           (!std::isnan(*value) && last_cells_.looks_cut(cell, uses_[needed_ - 1].decimal, *value));
  }

  // Text where the row's first value belongs is a remark or a footer, or else a damaged row.
  bool starts_as_data() {
    const std::size_t first = time_.value_or(*std::min_element(signals_.begin(), signals_.end()));
    const auto is_text = [](std::string_view cell) { return kind_of(cell) == CellKind::text; };
    const auto holds_value = [](std::string_view cell) { return is_value(kind_of(cell)); };
    if (first < cells_.size() ? !is_text(cells_[first]) || parse_switch(cells_[first])
                              : !is_text(cells_[0])) {
      return true;
    }
    const bool row_shaped = filled_width(cells_) >= needed_ && filled_width(cells_) <= uses_.size();
    if (doubt_.empty() && row_shaped &&
        (!time_ || std::any_of(cells_.begin(), cells_.end(), holds_value))) {
      doubt_ = unreadable(first);
    }
    footer_.add(line_.number);
    if (!doubt_.empty() && footer_.count > longest_footer) {
      refuse(doubt_);
    }
    return false;
  }

  void accept(Row& row) {
    if (footer_.count > 0) {
      if (!doubt_.empty()) {
        refuse(doubt_);
      }
      remarks_ = {remarks_.count + footer_.count,
                  remarks_.count > 0 ? remarks_.first : footer_.first};
      footer_ = {};
    }
    row.place = line_.number;
    ++rows_;
  }

  std::string unreadable(std::size_t j) const {
    const bool other_mark =
        parse_number(cells_[j], uses_[j].decimal == '.' ? ',' : '.').has_value();
    return text(
        "line ", line_.number, ": ", in_quotes(cells_[j]), " in ", column_title(columns(), j),
        j == time_ || j == date_ ? " is not a number, a date or a clock time like the others"
        : other_mark             ? " has another decimal mark than the column (see --decimal)"
                                 : " is not a number; an empty cell or NaN marks a missing value");
  }

  // More cells than columns are harmless only where they cannot have shifted one that is used.
  void check_surplus() const {
    if (filled_width(cells_) <= uses_.size()) {
      return;
    }
    bool harmless = kind_of(cells_[uses_.size()]) == CellKind::text;
    for (std::size_t j = uses_.size(); j-- > 0;) {
      if (columns()[j].content <= Content::text && uses_[j].slot == unused) {
        harmless = j >= needed_;
      }
    }
    if (!harmless) {
      refuse("line ", line_.number, " has ", filled_width(cells_), " cells, but the table has ",
             counted(uses_.size(), "column"),
             layout_.separator == ',' ? "; a cell with a comma in it needs quotes" : "");
    }
  }

  bool read_cells(Row& row) {
    check_surplus();
    if (cells_.size() < needed_) {
      short_rows_.add(line_.number);
      // Between spaces, nothing shows which cell is the absent one.
      cells_.resize(layout_.separator != ' ' ? cells_.size() : time_ == 0 ? 1 : 0);
      cells_.resize(needed_);
    }
    for (std::size_t k = 0; k < signals_.size(); ++k) {
      row.values[k] = finite_value_in(signals_[k]);
    }
    if (time_) {
      row.time = time_in(*time_);
    }
    if (const Use& last = uses_[needed_ - 1];
        last.slot >= 0 && !std::isnan(row.values[last.slot])) {
      last_cells_.add(cells_[needed_ - 1], last.decimal, row.values[last.slot]);
    }
    return true;
  }

  double time_in(std::size_t j) {
    if (is_missing(cells_[j]) || (date_ && is_missing(cells_[*date_]))) {
      return missing_cell;
    }
    if (uses_[j].slot == time_slot) {
      const double value = finite_value_in(j);
      return std::isnan(value) ? value : counted_.since_origin(cells_[j], uses_[j].decimal, value);
    }
    auto stamp = parse_stamp(cells_[j]);
    if (!stamp) {
      refuse(unreadable(j));
    }
    if (date_) {
      stamp->date = parse_stamp(cells_[*date_]).value_or(Stamp{}).date;
      if (!stamp->date) {
        refuse(unreadable(*date_));
      }
    }
    return calendar_.seconds(*stamp, line_.number);
  }

  std::optional<double> value_in(std::size_t j) {
    if (is_missing(cells_[j])) {
      return missing_cell;
    }
    const auto [number, unit] = split_quantity(cells_[j]);
    if (Use& use = uses_[j]; !use.settled && has(number, ',')) {
      DecimalEvidence evidence;
      evidence.add(number, line_.number);
      use.decimal = evidence.mark(layout_.decimal, layout_.separator, format_) == ',' ? ',' : '.';
      use.settled = true;
    }
    const auto value = parse_number(number, uses_[j].decimal);
    if (value && !unit.empty() && unit != layout_.notations[j].suffix) {
      refuse("line ", line_.number, ": ", in_quotes(cells_[j]), " in ", column_title(columns(), j),
             " has another unit than the column's first value");
    }
    return value ? value : parse_switch(cells_[j]);
  }

  double finite_value_in(std::size_t j) {
    const auto value = value_in(j);
    if (!value) {
      refuse(unreadable(j));
    }
    if (std::isinf(*value)) {
      refuse("line ", line_.number, ": ", in_quotes(cells_[j]), " in ", column_title(columns(), j),
             " is infinite; an empty cell or NaN marks a missing value");
    }
    if (std::abs(*value) == 9.9e37 || *value == 9.91e37) {
      overloads_.add(line_.number);
      return missing_cell;
    }
    return *value;
  }

  LineReader lines_;
  TextFormat format_;
  Layout layout_;

  std::optional<std::size_t> time_;
  std::optional<std::size_t> date_;
  std::vector<std::size_t> signals_;
  std::vector<Use> uses_;
  std::size_t needed_ = 0;  // cells, up to the last that is used
  bool plain_ = true;
  CountedTime counted_;
  CalendarTime calendar_;

  Line line_;
  Cells cells_;
  LastCells last_cells_;
  std::int64_t rows_ = 0;
  std::int64_t empty_rows_waiting_ = 0;  // without stamps they take up time, unless at the end
  std::optional<Row> held_;              // the row after them
  std::string doubt_;                    // the error, should data follow the supposed footer
  std::int64_t cut_line_ = 0;

  Tally comments_, headers_, remarks_, footer_, short_rows_, empty_rows_, overloads_;
  std::vector<std::string> warnings_;
};

}  // namespace

std::unique_ptr<Table> open_text_table(TextFile file, const TextFormat& format) {
  return std::make_unique<TextTable>(std::move(file), format);
}

}  // namespace imrep::cli
