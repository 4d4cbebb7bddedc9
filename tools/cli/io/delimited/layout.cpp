#include "io/delimited/layout.hpp"

#include <cmath>
#include <map>
#include <utility>

#include "io/delimited/cells.hpp"
#include "io/delimited/header.hpp"
#include "io/delimited/settings.hpp"
#include "io/text/limits.hpp"
#include "io/text/messages.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

struct HeadRow {
  std::size_t count(CellKind kind) const { return std::count(kinds.begin(), kinds.end(), kind); }
  std::size_t values() const { return count(CellKind::number) + count(CellKind::stamp); }

  Line line;
  Cells cells;  // none for a comment
  std::vector<CellKind> kinds;
  std::size_t all_cells = 0;  // with the empty ones at the end
};

std::vector<HeadRow> split_head(const std::vector<Line>& head, char separator) {
  std::vector<HeadRow> rows;
  for (const Line& line : head) {
    HeadRow& row = rows.emplace_back(HeadRow{line, {}, {}, 0});
    if (!is_comment(line.text)) {
      split_cells(line.text, separator, row.cells);
    }
    if (std::ssize(row.cells) > limits::columns) {
      refuse("line ", line.number, " has more columns than the limit of ", limits::columns);
    }
    row.all_cells = row.cells.size();
    row.cells.resize(filled_width(row.cells));
    for (const std::string_view cell : row.cells) {
      row.kinds.push_back(kind_of(cell));
    }
  }
  return rows;
}

// Tektronix writes name, value and unit in columns of their own, before the time and the channel.
// Takes these out of the rows, and returns the first column of each such block.
std::vector<std::size_t> take_settings_beside(std::vector<HeadRow>& rows,
                                              InstrumentSettings& settings) {
  std::map<std::size_t, bool> is_block;
  for (const HeadRow& row : rows) {
    for (std::size_t j = 0; j < row.cells.size(); ++j) {
      if (row.kinds[j] == CellKind::text && row.values() > 1 && is_setting_name(row.cells[j])) {
        is_block.emplace(j, true);
      } else if (is_value(row.kinds[j])) {
        is_block[j] = false;
      }
    }
  }
  std::vector<std::size_t> blocks;
  for (const auto& [first, found] : is_block) {
    // Settings above a table with an empty first column have their values over its channels.
    const HeadRow& bottom = rows.back();
    if (!found || (first + 1 < bottom.kinds.size() && is_value(bottom.kinds[first + 1]) &&
                   bottom.cells[first].empty())) {
      continue;
    }
    blocks.push_back(first);
    for (HeadRow& row : rows) {
      const std::size_t end = std::min(row.cells.size(), first + 3);
      if (first < end && row.kinds[first] == CellKind::text) {
        const std::size_t last = end - (end == first + 3 && is_value(row.kinds[end - 1]) ? 1 : 0);
        settings.add({row.cells.begin() + first, row.cells.begin() + last});
        std::fill(row.cells.begin() + first, row.cells.begin() + last, "");
        std::fill(row.kinds.begin() + first, row.kinds.begin() + last, CellKind::missing);
        row.cells.resize(filled_width(row.cells));
        row.kinds.resize(row.cells.size());
      }
    }
  }
  return blocks;
}

// Which columns hold values, in rows of the width that holds the most of them.
std::vector<bool> valued_columns(const std::vector<HeadRow>& rows) {
  std::map<std::size_t, std::size_t> values_at_width{{0, 0}};
  for (const HeadRow& row : rows) {
    values_at_width[row.cells.size()] += row.values();
  }
  const std::size_t width = std::ranges::max_element(values_at_width, [](auto& a, auto& b) {
                              return a.second < b.second;
                            })->first;
  std::vector<std::int64_t> balance(width);
  for (const HeadRow& row : rows) {
    for (std::size_t j = 0; j < width && row.cells.size() == width && row.values() > 0; ++j) {
      // Settings above a short table may outnumber its rows, so a value weighs more.
      balance[j] += is_value(row.kinds[j]) ? 4 : row.kinds[j] == CellKind::text ? -1 : 0;
    }
  }
  std::vector<bool> valued(width);
  std::transform(balance.begin(), balance.end(), valued.begin(), [](auto sum) { return sum > 0; });
  return valued;
}

class BodySearch {
 public:
  explicit BodySearch(const std::vector<HeadRow>& rows)
      : rows_(rows), valued_(valued_columns(rows)) {}

  // A few rows of numbers that a header follows are settings, and not the table.
  std::size_t start() const {
    std::size_t first = next_data(0);
    for (std::size_t end = first; end < rows_.size() && end <= first + 3; ++end) {
      if (is_data(rows_[end]) || !is_heading(end, first)) {
        continue;
      }
      const std::size_t next = next_data(end);
      if (rows_.size() - next > end - first) {
        first = end = next;
      }
    }
    return first < rows_.size() && numbers_the_columns(first) ? first + 1
                                                              : top_of_empty_readings(first);
  }

 private:
  // A record may begin before its instrument has anything to report. One such row without a time
  // is rather a gap below the header.
  std::size_t top_of_empty_readings(std::size_t first) const {
    std::size_t top = first;
    bool timed = true;
    for (; top > 0 && first < rows_.size(); --top) {
      const HeadRow& row = rows_[top - 1];
      const bool has_time =
          row.cells.size() == 1 && row.values() == 1 && row.kinds[0] == rows_[first].kinds[0];
      if (row.all_cells == 0 || (!has_time && row.count(CellKind::missing) < row.cells.size())) {
        break;
      }
      timed = timed && has_time && row.all_cells > 1 && row.kinds[0] == CellKind::number;
    }
    return (timed && top > 0) || first - top > 2 ? top : first;
  }

  // Its name stands in a first column that the table leaves empty.
  bool is_setting(const HeadRow& row) const {
    const Cells& last = rows_.back().cells;
    return !last.empty() && last[0].empty() && !row.cells.empty() &&
           (row.cells[0].ends_with(':') || is_setting_name(row.cells[0]));
  }

  // A damaged cell further along leaves it data, so that it is refused rather than skipped.
  bool is_data(const HeadRow& row) const {
    if (row.cells.size() < std::min<std::size_t>(2, valued_.size()) || is_setting(row)) {
      return false;
    }
    for (std::size_t j = 0; j < std::min(row.cells.size(), valued_.size()); ++j) {
      if (valued_[j] && row.kinds[j] != CellKind::missing) {
        return is_value(row.kinds[j]) && 2 * row.values() > count_of_text_for_values(row);
      }
    }
    return false;
  }

  std::size_t count_of_text_for_values(const HeadRow& row) const {
    std::size_t count = 0;
    for (std::size_t j = 0; j < std::min(row.cells.size(), valued_.size()); ++j) {
      count += valued_[j] && row.kinds[j] == CellKind::text ? 1 : 0;
    }
    return count;
  }

  std::size_t next_data(std::size_t from) const {
    while (from < rows_.size() && !is_data(rows_[from])) {
      ++from;
    }
    return from;
  }

  bool is_heading(std::size_t at, std::size_t first) const {
    const HeadRow& row = rows_[at];
    return row.values() == 0 && row.cells.size() >= valued_.size() &&
           row.count(CellKind::text) + 1 >= valued_.size() &&
           std::none_of(rows_.begin(), rows_.begin() + first,
                        [&](const HeadRow& above) { return above.line.text == row.line.text; });
  }

  // pandas calls columns without names 0, 1, 2.
  bool numbers_the_columns(std::size_t at) const {
    if (at != 0 || rows_.size() < 2 || rows_[0].cells.size() < 2) {
      return false;
    }
    const Cells& cells = rows_[0].cells;
    const Cells& below = rows_[1].cells;
    return cells[0].empty()
               ? counts_from_zero(cells, 1)
               : counts_from_zero(cells, 0) && !below.empty() && below[0].ends_with(".0");
  }

  const std::vector<HeadRow>& rows_;
  std::vector<bool> valued_;
};

void note_stamp(const Stamp& stamp, Column& column, Notation& notation) {
  const Content content = !stamp.clock ? Content::dates
                          : stamp.date ? Content::stamps
                                       : Content::clock_times;
  column.content = column.holds_stamps() && column.content != content ? Content::stamps : content;
  if (stamp.date && notation.date_order == DateOrder::open) {
    notation.date_order = stamp.date->order;
  }
  if (stamp.clock && !stamp.date && stamp.clock->two_fields) {
    notation.two_field_clock = true;
    notation.minutes_first = notation.minutes_first || stamp.clock->seconds >= 25L * 3600;
  }
}

void profile_column(std::span<const HeadRow> body, std::size_t j, Column& column,
                    Notation& notation) {
  std::vector<double> values;
  std::vector<double> stamps;  // good enough to show which way they run
  std::size_t words = 0;
  std::size_t filled = 0;
  std::size_t adjacent = 0;
  bool was_filled = false;
  for (const HeadRow& row : body) {
    const CellKind kind =
        j < row.kinds.size() && row.values() > 0 ? row.kinds[j] : CellKind::missing;
    if (kind == CellKind::number) {
      const auto [number, unit] = split_quantity(row.cells[j]);
      notation.suffix = values.empty() ? unit : notation.suffix;
      notation.decimal.add(number, row.line.number);
      const bool comma = number.rfind(',') + 1 > number.rfind('.') + 1;
      const auto value = parse_number(number, comma ? ',' : '.');
      values.push_back(value ? *value : parse_number(number, comma ? '.' : ',').value_or(0));
    } else if (kind == CellKind::stamp) {
      const Stamp stamp = parse_stamp(row.cells[j]).value_or(Stamp{});
      note_stamp(stamp, column, notation);
      const ClockTime clock = stamp.clock.value_or(ClockTime{});
      const auto day = stamp.date ? stamp.date->days(stamp.date->order) : 0;
      stamps.push_back(86400.0 * day.value_or(0) + clock.seconds + clock.fraction);
    }
    words += kind == CellKind::text ? 1 : 0;
    const bool is_filled = j < row.cells.size() && !row.cells[j].empty();
    filled += is_filled ? 1 : 0;
    adjacent += std::exchange(was_filled, is_filled) && is_filled ? 1 : 0;
  }
  column.on_change = filled > 0 && 2 * filled < body.size() && 4 * adjacent <= filled;
  if (words > values.size() + stamps.size()) {
    column.content = Content::text;
  } else if (values.size() > stamps.size()) {
    column.content = Content::numbers;
    column.unit = notation.suffix;
    column.set_trend(values);
  } else {
    Column course;
    course.set_trend(stamps);
    column.falling = course.falling;
  }
}

// That of the widest rows, unless they are a rare accident.
std::size_t table_width(std::span<const HeadRow> body) {
  std::vector<std::size_t> widths;
  for (const HeadRow& row : body) {
    if (row.values() > 0) {
      widths.push_back(row.cells.size());
    }
  }
  std::ranges::sort(widths);
  return widths.empty() ? 0 : widths[widths.size() - 1 - (widths.size() + 1) / 4];
}

void profile_columns(std::span<const HeadRow> body, Layout& layout) {
  for (std::size_t j = layout.notations.size(); j < layout.columns.size(); ++j) {
    Column& column = layout.columns[j];
    const std::string unit = column.unit;
    profile_column(body, j, column, layout.notations.emplace_back());
    layout.decimal.add(layout.notations.back().decimal);
    column.unit = column.unit.empty() ? unit : column.unit;
  }
}

bool may_be_damaged_row(const HeadRow& row, const Layout& layout) {
  const auto& header = layout.header_lines;
  return row.values() > 0 && row.count(CellKind::text) > 0 &&
         row.cells.size() == layout.columns.size() &&
         std::ranges::find(header, row.line.text) == header.end();
}

void refuse_other_text_formats(const std::vector<Line>& head) {
  if (head.empty()) {
    refuse("the file is empty");
  }
  if (const std::string_view top = trimmed(head[0].text);
      top == "{" || top == "[" || top.starts_with("{\"") || top.starts_with("[{") ||
      top.starts_with("<?xml") || lower_case(top).starts_with("<!doctype")) {
    refuse("the file holds ", top[0] == '<' ? "XML or HTML" : "JSON",
           ", where a table is expected");
  }
  // Its variables stand one below the other, and would pass for one column.
  if (head[0].text.starts_with("# Created by Octave")) {
    refuse("the file is in Octave's text format; write it with save -v7, or save -ascii");
  }
}

// The stated sample time turns sample numbers into times, and replaces stamps that are too coarse.
void apply_sweep(Sweep sweep, Layout& layout) {
  const auto first = std::ranges::find_if(
      layout.columns, [](auto& column) { return column.content >= Content::numbers; });
  if (first == layout.columns.end()) {
    return;
  }
  const bool timed = time_name(*first) != TimeName::no || (first->name.empty() && first->even);
  if (lower_case(first->unit) == "sequence" ||
      (first->counter && (first->name.empty() || first->name == "X"))) {
    first->sweep = sweep;
  } else if (!timed || first->holds_stamps()) {
    layout.sweep = sweep;
  } else if (!first->name.empty()) {
    const TimeUnit unit = first->unit_of_time().value_or(TimeUnit());
    const double step = first->mean_step * unit.numerator / unit.denominator;
    sweep.start = first->first * unit.numerator / unit.denominator;
    if (step == 0 || std::abs(step / sweep.increment - 1) < 0.1) {
      layout.sweep = sweep;
    }
  }
}

// Where the header has no names, those of the settings go to the last columns of numbers.
void name_by_settings(const std::vector<std::size_t>& blocks, const InstrumentSettings& settings,
                      std::vector<Column>& columns) {
  for (const std::size_t first : blocks) {
    if (first + 4 < columns.size() && columns[first + 3].never_falls) {
      columns[first + 3].set_label("Time (s)");
    }
  }
  std::vector<Column*> signals;
  for (Column& column : columns) {
    if (column.content == Content::numbers && time_name(column) == TimeName::no) {
      signals.push_back(&column);
    }
  }
  const std::vector<std::string>& names = settings.channel_names();
  if (signals.size() == names.size() ||
      (signals.size() == names.size() + 1 && signals[0]->rising)) {
    for (std::size_t k = 0; k < names.size(); ++k) {
      signals[signals.size() - names.size() + k]->set_label(names[k]);
    }
  }
}

// Channels that stand side by side, each after a time column of its own, may differ in rate.
void find_own_clocks(std::span<const HeadRow> body, std::vector<Column>& columns) {
  std::vector<std::size_t> times;
  for (std::size_t j = 0; j + 1 < columns.size(); ++j) {
    const Column& column = columns[j];
    const bool stamps = column.content == Content::stamps;
    if ((stamps || time_name(column) >= TimeName::usual) &&
        columns[j + 1].content == Content::numbers && time_name(columns[j + 1]) < TimeName::usual &&
        (times.empty() || (stamps ? columns[times[0]].content == Content::stamps
                                  : column.name == columns[times[0]].name))) {
      times.push_back(j);
    }
  }
  const auto differs = [&](const HeadRow& row) {
    return std::ranges::any_of(times, [&](std::size_t j) {
      return j < row.cells.size() && row.cells[j] != row.cells[times[0]];
    });
  };
  if (std::ranges::any_of(body, differs)) {
    for (const std::size_t time : times) {
      for (std::size_t j = time + 1; j < columns.size(); ++j) {
        columns[j].clock = time;
      }
    }
  }
}

// Sums and parameters beside a table: a few cells at the top, past an empty column.
void set_aside_side_notes(std::span<const HeadRow> body, std::vector<Column>& columns) {
  const std::size_t top = body.size() / 2;
  bool in_table = false;
  bool past_table = false;
  for (std::size_t j = 0; j < columns.size(); ++j) {
    const auto filled = [&](const HeadRow& row) {
      return j < row.cells.size() && is_value(row.kinds[j]);
    };
    in_table = in_table || columns[j].content >= Content::numbers;
    past_table = past_table ||
                 (in_table && columns[j].content == Content::empty && columns[j].label.empty());
    if (past_table && columns[j].content == Content::numbers && !columns[j].clock &&
        std::none_of(body.begin() + top, body.end(), filled)) {
      columns[j].spare = "notes beside the table";
    }
  }
}

Layout layout_of(const std::vector<Line>& head, const TextFormat& format) {
  refuse_other_text_formats(head);
  Layout layout;
  layout.separator = find_separator(head, format);
  std::vector<HeadRow> rows = split_head(head, layout.separator);
  InstrumentSettings settings;
  const std::vector<std::size_t> blocks = take_settings_beside(rows, settings);
  const std::size_t start = BodySearch(rows).start();
  const auto body = std::span<const HeadRow>(rows).subspan(start);
  layout.columns.resize(table_width(body));
  if (layout.columns.empty()) {
    refuse("there are no rows of numbers in the first ", counted(head.back().number, "line"),
           "; the last of them is ", in_quotes(head.back().text));
  }
  profile_columns(body, layout);
  layout.usual_cells = std::min(body.front().all_cells, body[body.size() / 2].all_cells);
  layout.first_data_line = head[start].number;
  Header header =
      read_header(std::span(head).first(start), layout.separator, format, layout.columns);
  layout.header_lines = std::move(header.lines);
  layout.warnings = std::move(header.warnings);
  profile_columns(body, layout);  // those that only the header knew
  layout.notes = std::move(header.notes);
  for (std::size_t k = 0; k < start && blocks.empty(); ++k) {
    settings.add_line(head[k].text, layout.separator);
  }
  if (!header.has_names) {
    name_by_settings(blocks, settings, layout.columns);
  }
  if (const auto sweep = header.sweep ? header.sweep : settings.sweep()) {
    apply_sweep(*sweep, layout);
    layout.sweep_conflict = settings.conflict();
  }
  find_own_clocks(body, layout.columns);
  set_aside_side_notes(body, layout.columns);
  layout.lines_above = start - layout.header_lines.size();
  if (start > 0 && may_be_damaged_row(rows[start - 1], layout)) {
    layout.warnings.push_back(
        text("line ", head[start - 1].number,
             " is skipped, though it has numbers: ", in_quotes(head[start - 1].text)));
  }
  return layout;
}

}  // namespace

Layout find_layout(LineReader& lines, const TextFormat& format) {
  Layout layout = layout_of(lines.head(), format);
  // Where there is hardly a signal, look further for the readings of a column that has a name.
  const std::vector<Column>& columns = layout.columns;
  const auto silent = std::ranges::find_if(columns, [](const Column& column) {
    return column.content == Content::empty && !column.label.empty();
  });
  const auto valued = std::ranges::count_if(
      columns, [](const Column& column) { return column.content >= Content::numbers; });
  if (silent == columns.end() || valued > 2) {
    return layout;
  }
  const std::size_t j = silent - columns.begin();
  Cells cells;
  bool found = false;
  const std::vector<Line> head = lines.head([&](std::string_view line) {
    split_cells(line, layout.separator, cells);
    return found = j < cells.size() && !is_missing(cells[j]);
  });
  return found ? layout_of(head, format) : layout;
}

}  // namespace imrep::cli
