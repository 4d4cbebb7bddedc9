// Which columns count time or rows, and so are not signals.
#pragma once

#include <optional>
#include <vector>

#include "io/columns/column.hpp"

namespace imrep::cli {

// A row number in front of the table, or one that says what it is.
bool is_index(const std::vector<Column>& columns, std::size_t j);

// Higher is likelier to be the time; 0 for a column that is not, 1 if only its values suggest it.
int time_rank(const std::vector<Column>& columns, std::size_t j);

// Whether a column that is not the time in use is a time all the same. `dt` is the user's.
bool is_other_time(const std::vector<Column>& columns, std::size_t j, std::optional<double> dt);

}  // namespace imrep::cli
