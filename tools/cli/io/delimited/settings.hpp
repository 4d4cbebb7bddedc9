// What an instrument says of a table, above it or beside it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/columns/column.hpp"
#include "io/delimited/cells.hpp"

namespace imrep::cli {

// Whether the cell is a name that instruments give a setting, such as "Record Length".
bool is_setting_name(std::string_view cell);

class InstrumentSettings {
 public:
  // Takes a name and its values, in cells of their own or as "tInc = 1e-6".
  void add(const Cells& cells);
  void add_line(std::string_view line, char separator);

  // Nothing unless a sample time or a rate is stated.
  std::optional<Sweep> sweep() const;

  // Two sample times that disagree, in words; or empty.
  const std::string& conflict() const { return conflict_; }

  // Of the channels in turn.
  const std::vector<std::string>& channel_names() const { return names_; }

 private:
  void add_value(std::string_view name, std::string_view value);

  std::optional<Sweep> sweep_;
  double start_ = 0;
  std::string conflict_;
  std::vector<std::string> names_;
};

}  // namespace imrep::cli
