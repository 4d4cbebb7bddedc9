// Tells the rows of a text table from the other lines among them.
#include <limits>

#include "io/delimited/row_parser.hpp"
#include "io/text/messages.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

constexpr std::int64_t longest_footer = 50;

class TextTable : public Table {
 public:
  TextTable(LineReader lines, const TextFormat& format, TextOrigin origin)
      : lines_(std::move(lines)),
        format_(format),
        origin_(std::move(origin)),
        layout_(find_layout(lines_, format)) {
    // pandas stores a duration as days, in a format that shows whole numbers.
    const auto is_round = [](double x) {
      return parse_number(to_text(x, 9), '.') == parse_number(to_text(x, 4), '.');
    };
    for (const std::size_t j : origin_.shown_whole) {
      if (Column& column = layout_.columns[std::min(j, columns().size() - 1)];
          (j == 0 || time_name(column) != TimeName::no) && column.never_falls &&
          column.unit.empty() && !column.unit_of_time() && !is_round(column.step) &&
          is_round(86400 * column.step)) {
        column.unit = "days";
        layout_.notes.push_back(text("column ", j + 1, " holds durations, stored as days"));
      }
    }
  }

  const std::vector<Column>& columns() const override { return layout_.columns; }
  const char* place_noun() const override { return format_.of_sheet ? "row" : "line"; }
  std::string passed_over() const override { return origin_.passed_over(); }
  std::int64_t origin() const override { return parser_->origin(); }
  std::optional<CalendarTime> calendar() const override { return parser_->calendar(); }
  bool states_step() const override { return layout_.sweep.has_value(); }

  Sweep stated_sweep() const override {
    if (!layout_.sweep_conflict.empty()) {
      refuse(layout_.sweep_conflict);
    }
    return layout_.sweep.value_or(Sweep());
  }

  void select(const Roles& roles) override {
    const std::vector<std::size_t> signals = roles.signals();
    time_ = roles.time;
    key_column_ = time_             ? roles.date.value_or(*time_)
                  : signals.empty() ? 0
                                    : std::ranges::min(signals);
    width_ = signals.size();
    parser_ = std::make_unique<RowParser>(layout_, roles, format_);
    if ((time_ && columns()[*time_].falling) || (roles.date && columns()[*roles.date].falling)) {
      layout_.notes.emplace_back(reversal_note);
      stored_.emplace();
      while (lines_.next(line_)) {
        stored_->emplace_back(line_.text, line_.number);
      }
      unended_ = !line_.ended;
    }
  }

  bool next(Row& row) override {
    if (!held_) {
      if (!next_filled(row)) {
        return false;
      }
      if (empty_rows_waiting_ == 0) {
        return true;
      }
      held_ = row;
    }
    row = *held_;
    if (empty_rows_waiting_ == 0) {
      held_.reset();
    } else {
      empty_rows_.add(row.place - empty_rows_waiting_--);
      row.values.assign(width_, std::numeric_limits<double>::quiet_NaN());
    }
    return true;
  }

  void report(Reading& reading) const override {
    if (const std::vector<std::string> form = describe_form(); !form.empty()) {
      reading.understood.push_back(join(form));
    }
    reading.understood.insert(reading.understood.end(), layout_.notes.begin(), layout_.notes.end());
    if (unended_) {
      reading.understood.emplace_back("the last line has no line end, and is taken as complete");
    }
    auto& warnings = reading.warnings;
    warnings.insert(warnings.end(), layout_.warnings.begin(), layout_.warnings.end());
    if (!origin_.warning.empty()) {
      warnings.push_back(origin_.warning);
    }
    parser_->report(reading);
    remarks_.report(warnings, "line", "of text skipped");
    footer_.report(warnings, "line", "at the end skipped, not being data");
    short_rows_.report(warnings, "row", "with too few cells, the others taken as missing");
    empty_rows_.report(warnings, "row", "of empty cells taken as missing samples");
    if (cut_line_ > 0) {
      warnings.push_back(text("the last line (", cut_line_, ") is cut short, and is left out"));
    }
  }

 private:
  std::vector<std::string> describe_form() const {
    std::vector<std::string> form;
    if (!origin_.title.empty()) {
      form.push_back(origin_.title);
    }
    if (layout_.separator != ',' && columns().size() > 1 && origin_.title.empty()) {
      form.push_back(text(separator_name(layout_.separator), "-separated"));
    }
    if (parser_->has_decimal_comma()) {
      form.emplace_back("decimal comma");
    }
    if (layout_.header_lines.empty()) {
      form.emplace_back("no header");
    }
    if (layout_.lines_above > 0) {
      form.push_back(text(counted(layout_.lines_above, "line"), " above the data skipped"));
    }
    comments_.report(form, "comment", "skipped");
    headers_.report(form, "repeated header line", "skipped");
    return form;
  }

  bool next_line() {
    if (!stored_ || taken_ == stored_->size()) {
      return lines_.next(line_);
    }
    const auto& [words, number] = stored_->rbegin()[taken_++];
    line_ = {words, number, true};
    doubt_ = started_ ? doubt_ : "";  // the footer comes first
    return true;
  }

  bool next_filled(Row& row) {
    row.values.resize(width_);
    while (next_line()) {
      row.place = line_.number;
      if (line_.number >= layout_.first_data_line &&
          ((line_.ended && parser_->read_plain(line_.text, row)) || read_with_care(row))) {
        if (footer_.count > 0) {
          take_footer_as_remarks();
        }
        started_ = true;
        return true;
      }
    }
    if (!started_ && !doubt_.empty()) {
      refuse(doubt_);
    }
    return false;
  }

  // False for a line that holds no sample.
  bool read_with_care(Row& row) {
    if (skip_as_header_or_comment()) {
      return false;
    }
    const bool last = !stored_ && lines_.only_blanks_follow(line_);
    split_cells(line_.text, layout_.separator, cells_);
    const std::size_t needed = parser_->needed();
    if (filled_width(cells_) == 0) {
      const bool blank = cells_.size() < 2 && !has(line_.text, '"');
      empty_rows_waiting_ += !time_ && !blank && cells_.size() >= needed ? 1 : 0;
      return false;
    }
    if (last && started_ && (!line_.ended || cells_.size() < needed) && !is_word(cells_[0]) &&
        parser_->is_cut_short(cells_, line_.number)) {
      cut_line_ = line_.number;
      return false;
    }
    if (skip_as_text()) {
      return false;
    }
    check_surplus();
    if (cells_.size() < needed) {
      short_rows_.add(line_.number);
      // Between spaces, nothing shows which cell is the absent one.
      cells_.resize(layout_.separator != ' ' ? cells_.size() : time_ == 0 ? 1 : 0);
      cells_.resize(needed);
    }
    unended_ = unended_ || !line_.ended;
    parser_->read(cells_, row);
    return true;
  }

  bool is_word(std::string_view first_cell) const {
    return columns()[0].content >= Content::numbers && !first_cell.empty() &&
           is_letter(first_cell[0]) && kind_of(first_cell) == CellKind::text;
  }

  bool skip_as_header_or_comment() {
    const std::string_view words = trimmed(line_.text);
    const auto& header = layout_.header_lines;
    if (std::ranges::any_of(header, [&](auto& top) { return trimmed(top) == words; })) {
      headers_.add(line_.number);
      return true;
    }
    if (is_comment(words)) {
      comments_.add(line_.number);
      return true;
    }
    return false;
  }

  // Text where the row's first value belongs is a remark or a footer, or else a damaged row.
  bool skip_as_text() {
    const std::string_view key = cells_[key_column_ < cells_.size() ? key_column_ : 0];
    if (kind_of(key) != CellKind::text || parse_switch(key)) {
      return false;
    }
    const auto holds_value = [](std::string_view cell) { return is_value(kind_of(cell)); };
    const std::size_t width = filled_width(cells_);
    if (doubt_.empty() && width >= parser_->needed() && width <= columns().size() &&
        (!time_ || std::ranges::any_of(cells_, holds_value))) {
      doubt_ = parser_->unreadable(key, key_column_, line_.number);
    }
    footer_.add(line_.number);
    if (!doubt_.empty() && footer_.count > longest_footer) {
      refuse(doubt_);
    }
    return true;
  }

  void take_footer_as_remarks() {
    if (!doubt_.empty()) {
      refuse(doubt_);
    }
    remarks_ = {remarks_.count + footer_.count,
                remarks_.count > 0 ? remarks_.first : footer_.first};
    footer_ = {};
  }

  // More cells than columns are harmless only where they cannot have shifted one that is used.
  void check_surplus() const {
    const std::size_t width = columns().size();
    if (filled_width(cells_) <= width || cells_.size() <= layout_.usual_cells) {
      return;
    }
    bool harmless = kind_of(cells_[width]) == CellKind::text;
    for (std::size_t j = width; j-- > 0;) {
      if (columns()[j].content <= Content::text && !parser_->is_used(j)) {
        harmless = j >= parser_->needed() && (columns()[j].content == Content::text ||
                                              kind_of(cells_[j]) != CellKind::number);
      }
    }
    if (!harmless) {
      refuse("line ", line_.number, " has ", filled_width(cells_), " cells, but the table has ",
             counted(width, "column"),
             layout_.separator == ',' ? "; a cell with a comma in it needs quotes" : "");
    }
  }

  LineReader lines_;
  TextFormat format_;
  TextOrigin origin_;
  Layout layout_;
  std::unique_ptr<RowParser> parser_;
  std::optional<std::size_t> time_;
  std::size_t key_column_ = 0;
  std::size_t width_ = 0;

  std::optional<std::vector<std::pair<std::string, std::int64_t>>>
      stored_;  // to be read in reverse
  std::size_t taken_ = 0;
  Line line_;
  Cells cells_;
  bool started_ = false;
  std::int64_t empty_rows_waiting_ = 0;  // without stamps they take up time, unless at the end
  std::optional<Row> held_;              // the row after them
  std::string doubt_;                    // the error, should data follow the supposed footer

  bool unended_ = false;
  std::int64_t cut_line_ = 0;
  Tally comments_, headers_, remarks_, footer_, short_rows_, empty_rows_;
};

}  // namespace

std::unique_ptr<Table> open_text_table(LineReader lines, const TextFormat& format,
                                       TextOrigin origin) {
  return std::make_unique<TextTable>(std::move(lines), format, std::move(origin));
}

}  // namespace imrep::cli
