// What text tables, workbooks and .mat files have in common.
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/columns/column.hpp"
#include "io/columns/roles.hpp"
#include "io/columns/time_column.hpp"
#include "io/text/line_reader.hpp"
#include "io/text/messages.hpp"
#include "io/text/record.hpp"

namespace imrep::cli {

inline constexpr double never = std::numeric_limits<double>::infinity();

inline constexpr const char* reversal_note =
    "the newest row comes first, so the rows are read in reverse";

struct Row {
  bool follows_cut() const { return left_out_from != never; }

  std::int64_t place = 0;        // a line or sample number
  double time = 0;               // since Table::origin() in the column's unit; NaN if it is missing
  std::vector<double> values;    // of Roles::signals()
  std::string_view tag;          // the cell of Roles::tag, until the next row is read
  bool chosen = true;            // by Roles::tests
  double left_out_from = never;  // of a sample: the time of the first of those left out before it
};

// Something that may happen on many lines, and is reported once.
struct Tally {
  void add(std::int64_t place) { first = count++ == 0 ? place : first; }

  // Appends "3 rows without a time, the first at line 17", unless there were none.
  void report(std::vector<std::string>& to, std::string_view noun, std::string_view what,
              std::string_view place = "line") const {
    if (count > 0) {
      to.push_back(text(counted(count, noun), " ", what, count > 1 ? " (the first at " : " (",
                        place, " ", first, ")"));
    }
  }

  std::int64_t count = 0;
  std::int64_t first = 0;
};

class Table {
 public:
  virtual ~Table() = default;

  virtual const std::vector<Column>& columns() const = 0;
  virtual bool states_step() const { return false; }
  virtual const char* place_noun() const = 0;

  // What the file holds besides, as "; ..." for the end of a refusal.
  virtual std::string passed_over() const { return {}; }

  virtual void select(const Roles& roles) = 0;
  virtual bool next(Row& row) = 0;

  // Of the selected columns, where states_step().
  virtual Sweep stated_sweep() const { return {}; }

  // What Row::time counts from, once a row has been read: a number, or a date or clock time.
  virtual std::int64_t origin() const { return 0; }
  virtual std::optional<CalendarTime> calendar() const { return std::nullopt; }

  virtual void report(Reading& reading) const = 0;
};

// Of text that was made from a sheet of a workbook, or from labelled values.
struct TextOrigin {
  std::string passed_over() const {
    return text(title.empty() ? "" : "; this is ", title, warning.empty() ? "" : "; it has ",
                warning);
  }

  std::string title;
  std::string warning;
  std::vector<std::size_t> shown_whole{};  // the columns whose format has no decimals
};

std::unique_ptr<Table> open_text_table(LineReader lines, const TextFormat& format,
                                       TextOrigin origin = {});
std::unique_ptr<Table> open_mat_table(const InputFile& file);

// LabVIEW measurement files (.lvm): segments of rows, with one header or one each.
bool is_labview_file(const std::vector<Line>& head);
std::unique_ptr<Table> open_labview_table(LineReader lines);

// A serial monitor's lines of name=value or name:value, which are read whole.
bool has_labelled_lines(const std::vector<Line>& head);
std::unique_ptr<Table> open_labelled_table(LineReader lines, TextFormat format);

// Of an Excel workbook, the sheet of the selection, or else the first with a table.
std::unique_ptr<Table> open_sheet_table(InputFile file, const Selection& selection);

}  // namespace imrep::cli
