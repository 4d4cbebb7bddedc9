// From the lines of a text table to the numbers of the columns in use.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/columns/table.hpp"
#include "io/columns/time_column.hpp"
#include "io/delimited/cells.hpp"
#include "io/delimited/last_cells.hpp"
#include "io/delimited/layout.hpp"

namespace imrep::cli {

class RowParser {
 public:
  // Keeps a reference to the layout. Refuses columns whose notation is ambiguous.
  RowParser(const Layout& layout, const Roles& roles, TextFormat format);

  // Nearly all lines are plain numbers, which one pass converts. False for any other line.
  bool read_plain(std::string_view line, Row& row);

  // Takes at least needed() cells of the line row.place, and refuses what it cannot read.
  void read(const Cells& cells, Row& row);

  // Whether the cells of a last line that has no end lack one that is needed, or part of one.
  bool is_cut_short(const Cells& cells, std::int64_t line);

  // The message for a cell of column j that is not a value.
  std::string unreadable(std::string_view cell, std::size_t j, std::int64_t line) const;

  bool is_used(std::size_t j) const { return uses_[j].slot != unused || uses_[j].tested; }
  std::size_t needed() const { return needed_; }  // cells, up to the last that is used
  std::int64_t origin() const { return counted_.origin(); }
  std::optional<CalendarTime> calendar() const;
  bool has_decimal_comma() const;
  void report(Reading& reading) const;

 private:
  static constexpr int unused = -4;
  static constexpr int tag_slot = -3;
  static constexpr int stamp_slot = -2;
  static constexpr int count_slot = -1;

  struct Use {
    int slot = unused;  // or an index of Row::values
    char decimal = '.';
    bool settled = true;
    bool tested = false;
    bool takes_words = false;      // as missing values
    std::optional<double> held{};  // the latest value of a column that is logged on change
  };

  void use_numbers(std::size_t j, int slot);
  void use_stamps(std::size_t j);
  void test_row(const Cells& cells, Row& row);
  const char* start_of_cell(const char* at, const char* end, bool first) const;
  bool read_plain_time(std::string_view cell, const Use& use, Row& row);
  std::optional<double> value_in(std::string_view cell, std::size_t j, std::int64_t line);
  double finite_value_in(std::string_view cell, std::size_t j, std::int64_t line);
  double time_in(const Cells& cells, std::size_t j, std::int64_t line);
  std::string cell_at(std::string_view cell, std::size_t j, std::int64_t line) const;

  const Layout& layout_;
  TextFormat format_;
  std::optional<std::size_t> time_;
  std::optional<std::size_t> date_;
  std::optional<std::size_t> tag_;
  std::vector<Use> uses_;
  std::vector<TestedColumn> tests_;
  std::vector<bool> passed_;  // by the latest cell of each test
  Cells plain_cells_;
  std::optional<std::size_t> excused_;  // the column whose cell in this row only names a state
  bool chosen_ = true;
  std::size_t needed_ = 0;
  bool plain_ = true;
  CountedTime counted_;
  CalendarTime calendar_;
  LastCells last_cells_;
  Tally overloads_, states_, held_;
  std::vector<std::string> warnings_;
};

}  // namespace imrep::cli
