// How a text table is laid out, judged by its first lines.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/columns/column.hpp"
#include "io/text/line_reader.hpp"
#include "io/text/numbers.hpp"
#include "io/text/stamp.hpp"

namespace imrep::cli {

// How the cells of a column are written.
struct Notation {
  DecimalEvidence decimal;
  std::string suffix;  // a unit after each number
  DateOrder date_order = DateOrder::open;
  bool two_field_clock = false;  // 12:30
  bool minutes_first = false;    // and its first field passes 24
};

struct Layout {
  char separator = ',';
  std::size_t usual_cells = 0;  // in a row, empty ones at its end included
  std::int64_t first_data_line = 0;
  std::int64_t lines_above = 0;  // other than the header and blank ones
  std::vector<std::string> header_lines;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
  std::optional<Sweep> sweep;  // from the settings
  std::string sweep_conflict;
  std::vector<Column> columns;
  std::vector<Notation> notations;
  DecimalEvidence decimal;  // of all columns
};

Layout find_layout(LineReader& lines, const TextFormat& format);

}  // namespace imrep::cli
