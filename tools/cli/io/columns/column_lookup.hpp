// Finding columns by what users call them, and calling them so in messages.
#pragma once

#include <string>
#include <vector>

#include "io/columns/column.hpp"

namespace imrep::cli {

using ColumnNumbers = std::vector<std::size_t>;

inline constexpr std::size_t most_listed = 24;  // in a message

// Its label, or "column 3".
std::string column_title(const std::vector<Column>& columns, std::size_t j);
std::string column_titles(const std::vector<Column>& columns, const ColumnNumbers& numbers);

// "the columns are 1 't', 2 'u', ..."
std::string column_list(const std::vector<Column>& columns);

// Exact matches if there are any, and otherwise those that differ in unit or letter case.
ColumnNumbers columns_named(const std::vector<Column>& columns, const std::string& name);

// The column of this name or number, or those of this .mat variable. Refuses if there is none, or
// the name is not unique.
ColumnNumbers find_columns(const std::vector<Column>& columns, const std::string& word,
                           const std::string& flag);

}  // namespace imrep::cli
