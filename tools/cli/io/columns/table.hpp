// What text tables and .mat files have in common.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/columns/column.hpp"
#include "io/columns/roles.hpp"
#include "io/text/record.hpp"
#include "io/text/text_file.hpp"

namespace imrep::cli {

struct Row {
  std::int64_t place = 0;      // a line or sample number
  double time = 0;             // since Table::origin() in the column's unit; NaN if it is missing
  std::vector<double> values;  // of Roles::signals()
};

// Something that may happen on many lines, and is reported once.
struct Tally {
  void add(std::int64_t place) { first = count++ == 0 ? place : first; }

  // Appends "3 rows without a time, the first at line 17", unless there were none.
  void report(std::vector<std::string>& to, std::string_view noun, std::string_view what,
              std::string_view place = "line") const;

  std::int64_t count = 0;
  std::int64_t first = 0;
};

class Table {
 public:
  virtual ~Table() = default;

  virtual const std::vector<Column>& columns() const = 0;
  virtual std::optional<double> stated_step() const { return std::nullopt; }
  virtual const char* place_noun() const = 0;

  virtual void select(const Roles& roles) = 0;
  virtual bool next(Row& row) = 0;
  virtual double origin() const { return 0; }

  virtual void report(Reading& reading) const = 0;
};

std::unique_ptr<Table> open_text_table(TextFile file, const TextFormat& format);
std::unique_ptr<Table> open_mat_table(const InputFile& file);

}  // namespace imrep::cli
