#include <cmath>
#include <limits>
#include <map>

#include "io/columns/table.hpp"
#include "io/delimited/cells.hpp"
#include "io/delimited/last_cells.hpp"
#include "io/text/messages.hpp"
#include "io/text/numbers.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

constexpr std::string_view x_name = "X_Value";
constexpr double not_stated = std::numeric_limits<double>::quiet_NaN();

// Half the last of the six decimals to which LabVIEW prints Delta_X.
constexpr double rounding_of_delta_x = 5e-7;

// The separator is whatever follows the tag of the line of names.
char labview_separator(const std::vector<Line>& head) {
  for (const Line& line : head) {
    const std::string_view words = line.text.substr(line.text.starts_with('"') ? 1 : 0);
    if (words.starts_with(x_name)) {
      const std::size_t at = words.find_first_not_of("\" ", x_name.size());
      return at != std::string_view::npos && has("\t,;", words[at]) ? words[at] : '\0';
    }
  }
  return '\0';
}

// LabVIEW never groups thousands, so either mark is the decimal one.
std::optional<double> labview_number(std::string_view cell) {
  return is_missing(cell) ? not_stated : parse_number(cell, has(cell, ',') ? ',' : '.');
}

class LabviewTable : public Table {
 public:
  explicit LabviewTable(LineReader lines) : lines_(std::move(lines)) {
    const std::vector<Line> head = lines_.head();
    separator_ = labview_separator(head);
    for (const Line& line : head) {
      if (!is_row(line) && columns_.empty() && cells_[0] == x_name) {
        name_columns();
      }
    }
    if (columns_.size() < 2) {
      refuse("the LabVIEW file has no channel");
    }
    tags_.clear();
    in_special_block_ = false;
    in_header_ = true;
    strays_ = {};
  }

  const std::vector<Column>& columns() const override { return columns_; }
  const char* place_noun() const override { return "line"; }

  void select(const Roles& roles) override {
    time_ = roles.time;
    signals_ = roles.signals();
    tests_ = roles.tests;
  }

  bool next(Row& row) override {
    for (Line line; lines_.next(line);) {
      if (!is_row(line)) {
        continue;
      }
      row.place = line_ = line.number;
      if (!line.ended && is_cut_short()) {
        cut_.add(line_);
        return false;
      }
      cells_.resize(std::max(cells_.size(), columns_.size()));
      row.chosen = true;
      for (const auto& [j, test, tag] : tests_) {
        row.chosen = test->passes(cells_[j], has(cells_[j], ',') ? ',' : '.') && row.chosen;
      }
      row.values.clear();
      for (const std::size_t j : signals_) {
        row.values.push_back(value(j));
      }
      last_cells_.add(cells_[signals_.back()], decimal(), row.values.back());
      row.time = !time_ ? 0 : columns_[*time_].label == x_name ? x_value(*time_) : value(*time_);
      return true;
    }
    return false;
  }

  void report(Reading& reading) const override {
    reading.understood.push_back(text("a LabVIEW file",
                                      segments_ > 1 ? text(" of ", segments_, " segments") : "",
                                      by_headers_   ? ", timed by their Date and Time"
                                      : by_delta_x_ ? ", timed by X0 and Delta_X"
                                                    : ""));
    if (by_delta_x_ && !by_headers_ && delta_x_ == 1 && number_of("Samples", signals_[0]) == 1) {
      reading.warnings.emplace_back(
          "LabVIEW writes Delta_X = 1 for single samples at any rate; give --dt S");
    }
    restarts_.report(reading.warnings, "segment", "without a later start, taken to follow at once");
    strays_.report(reading.warnings, "line", "skipped, being neither a header nor a named row");
    cut_.report(reading.warnings, "line", "cut short, and left out");
  }

 private:
  // Splits the line, and takes note of it if it belongs to a header.
  bool is_row(const Line& line) {
    split_cells(line.text, separator_, cells_);
    const std::string_view tag = cells_[0];
    if (tag.starts_with("***")) {
      in_special_block_ = tag.starts_with("***Start_Special");
      return false;
    }
    if (in_special_block_ || filled_width(cells_) == 0) {
      return false;
    }
    if (tag.empty() || !is_letter(tag[0]) || is_missing(tag)) {
      if (is_comment(line.text)) {
        return false;
      }
      if (!tags_.contains(std::string(x_name))) {
        strays_.add(line.number);
        return false;
      }
      return true;
    }
    in_header_ = in_header_ || is_listed(tag, " Channels Samples Date Time Notes Test_Name ") ||
                 tag.starts_with("LabVIEW");
    if (!in_header_ && tag != x_name) {
      strays_.add(line.number);
    }
    in_header_ = in_header_ && tag != x_name;
    std::vector<std::string>& values = tags_[std::string(tag)];
    if (tag == x_name && !values.empty() &&
        !std::equal(values.begin(), values.end(), cells_.begin(),
                    cells_.begin() + filled_width(cells_)) &&
        !signals_.empty()) {
      refuse("line ", line.number, ": this segment has other channels than the first");
    }
    values.assign(cells_.begin(), cells_.begin() + filled_width(cells_));
    segment_starts_ = segment_starts_ || tag == x_name;
    return false;
  }

  // A tag has its value for a channel in the channel's column, or else in that of its X.
  std::string_view tag_of(const char* tag, std::size_t j) const {
    const auto found = tags_.find(tag);
    for (std::size_t k = j; found != tags_.end() && k > 0; --k) {
      if (k < found->second.size() && !found->second[k].empty()) {
        return found->second[k];
      }
    }
    return {};
  }

  double number_of(const char* tag, std::size_t j) const {
    return labview_number(tag_of(tag, j)).value_or(not_stated);
  }

  void name_columns() {
    std::size_t clock = 0;
    bool one_clock = true;
    for (std::size_t j = 0; j < filled_width(cells_); ++j) {
      Column& column = columns_.emplace_back();
      column.set_label(cells_[j]);
      column.content = column.label == "Comment" ? Content::text : Content::numbers;
      if (column.label == x_name) {
        clock = j;
        column.name = "time";
        column.unit = "s";
        column.rising = true;
      } else {
        column.clock = clock;
        one_clock = one_clock && tag_of("Delta_X", j) == tag_of("Delta_X", 1) &&
                    tag_of("X0", j) == tag_of("X0", 1);
      }
    }
    for (Column& column : columns_) {
      column.clock = one_clock ? std::nullopt : column.clock;
    }
  }

  char decimal() const { return has(cells_[signals_.back()], ',') ? ',' : '.'; }

  bool is_cut_short() const {
    const std::size_t last = *std::ranges::max_element(signals_);
    if (cells_.size() != last + 1) {
      return cells_.size() <= last;
    }
    const auto number = labview_number(cells_[last]);
    return !number || last_cells_.looks_cut(cells_[last], decimal(), *number);
  }

  double value(std::size_t j) const {
    const auto number = labview_number(cells_[j]);
    if (!number || std::isinf(*number)) {
      refuse("line ", line_, ": ", in_quotes(cells_[j]), " in ", columns_[j].label,
             " is not a finite number");
    }
    return *number;
  }

  double x_value(std::size_t j) {
    if (segment_starts_) {
      start_segment(j);
    }
    const double x = stamped_ ? value(j) : first_x_ + rows_ * delta_x_;
    ++rows_;
    latest_ = std::isnan(x) ? latest_ : x + shift_;
    return x + shift_;
  }

  // The seconds from the first segment's Date and Time to this one's.
  double seconds_by_the_header() {
    const std::size_t j = signals_.front();
    const std::string moment = text(tag_of("Date", j), " ", tag_of("Time", j));
    const auto stamp = parse_stamp(moment.substr(0, 32));
    return stamp && stamp->date ? calendar_.seconds(*stamp, line_) : not_stated;
  }

  void start_segment(std::size_t j) {
    const double expected = latest_ + delta_x_;
    const double slack = delta_x_ / 2 + rows_ * rounding_of_delta_x;
    stamped_ = !cells_[j].empty();
    by_delta_x_ = by_delta_x_ || !stamped_;
    delta_x_ = number_of("Delta_X", signals_.front());
    first_x_ = stamped_ ? value(j) : number_of("X0", signals_.front());
    first_x_ = std::isnan(first_x_) ? 0 : first_x_;
    for (const std::size_t k : signals_) {
      if (!stamped_ && !(delta_x_ > 0 && number_of("Delta_X", k) == delta_x_)) {
        refuse("line ", line_, " has no X_Value, and the channels share no Delta_X; give --dt S");
      }
    }
    const double elapsed = seconds_by_the_header();
    if (segments_++ == 0) {
      start_ = first_x_;
    } else if (rows_ == 1 && first_x_ == start_ && start_ + elapsed > latest_) {
      shift_ = elapsed;  // a single sample has no step, and LabVIEW writes Delta_X = 1 for it
      by_headers_ = true;
    } else if (const bool restarts = first_x_ + shift_ <= latest_; restarts || !stamped_) {
      // Where X starts again in each segment, only the header's clock tells of a pause.
      double start = restarts ? start_ + elapsed : first_x_ + shift_;
      if (!(start > expected - slack)) {
        restarts_.add(line_);
      }
      start = start > expected + slack ? start : expected;
      shift_ = std::isnan(start) ? shift_ : start - first_x_;
    }
    rows_ = 0;
    segment_starts_ = false;
  }

  LineReader lines_;
  char separator_ = '\t';
  std::vector<Column> columns_;
  std::optional<std::size_t> time_;
  std::vector<std::size_t> signals_;
  std::vector<TestedColumn> tests_;

  Cells cells_;
  std::int64_t line_ = 0;
  std::map<std::string, std::vector<std::string>> tags_;
  bool in_special_block_ = false;
  bool in_header_ = true;
  LastCells last_cells_;

  bool segment_starts_ = false;
  bool stamped_ = false;
  bool by_delta_x_ = false;
  bool by_headers_ = false;
  std::int64_t segments_ = 0;
  std::int64_t rows_ = 0;  // of this segment
  double first_x_ = 0;
  double delta_x_ = 0;
  double shift_ = 0;  // from its X to the record's time
  double start_ = 0;
  double latest_ = 0;
  CalendarTime calendar_;
  Tally restarts_, cut_, strays_;
};

}  // namespace

bool is_labview_file(const std::vector<Line>& head) {
  return labview_separator(head) != '\0' && std::ranges::any_of(head, [](const Line& line) {
           return has(line.text, "***End_of_Header***");
         });
}

std::unique_ptr<Table> open_labview_table(LineReader lines) {
  return std::make_unique<LabviewTable>(std::move(lines));
}

}  // namespace imrep::cli
