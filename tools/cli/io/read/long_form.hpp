// A historian's table of time, tag and value.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "io/columns/table.hpp"

namespace imrep::cli {

// The columns of the time, the tag and the value, if the table is in long form.
std::optional<Roles> long_form_roles(const std::vector<Column>& columns,
                                     const Selection& selection);

// Reads the table whole, and gives one of two columns for each tag: the time, and its values.
std::vector<std::unique_ptr<Table>> split_by_tag(std::unique_ptr<Table> table, const Roles& roles);

}  // namespace imrep::cli
