// The names and units of columns, from the lines above the data.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "io/columns/column.hpp"
#include "io/text/line_reader.hpp"
#include "io/text/record.hpp"

namespace imrep::cli {

struct Header {
  std::vector<std::string> lines;  // those of the names and the units, as they stand
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
  std::optional<Sweep> sweep;
  bool has_names = false;  // and not only units
};

// Names `columns`, whose contents are known, and adds any that have a name but no cells.
Header read_header(std::span<const Line> above, char separator, const TextFormat& format,
                   std::vector<Column>& columns);

}  // namespace imrep::cli
