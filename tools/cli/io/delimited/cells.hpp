// From lines to cells.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/text/line_reader.hpp"
#include "io/text/record.hpp"

namespace imrep::cli {

using Cells = std::vector<std::string_view>;

inline constexpr std::string_view separators = "\t;|, ";

// Cells without their quotes and padding. The separator ' ' stands for any run of spaces and tabs.
// It stops one cell past limits::columns.
void split_cells(std::string_view line, char separator, Cells& cells);

// The number of cells up to the last that is not empty.
std::size_t filled_width(const Cells& cells);

// Whether the cells from `first` on are 0, 1, 2, ..., as pandas names columns that have no names.
bool counts_from_zero(const Cells& cells, std::size_t first);

enum class CellKind { missing, number, stamp, text };

CellKind kind_of(std::string_view cell);

inline bool is_value(CellKind kind) {
  return kind == CellKind::number || kind == CellKind::stamp;
}

// The user's, or else the one under which most lines fall into values.
char find_separator(const std::vector<Line>& lines, const TextFormat& format);

std::string_view separator_name(char separator);

}  // namespace imrep::cli
