// The names and units of columns, from the lines above the data.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "io/columns/column.hpp"
#include "io/text/line_reader.hpp"

namespace imrep::cli {

struct Header {
  std::vector<std::string> lines;  // those of the names and the units, as they stand
  std::vector<std::string> warnings;
};

// Names `columns`, whose contents are known, and adds any that have a name but no cells.
Header read_header(std::span<const Line> above, char separator, std::vector<Column>& columns);

}  // namespace imrep::cli
