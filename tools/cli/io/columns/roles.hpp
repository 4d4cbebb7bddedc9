// Which columns are time, inputs and outputs.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/columns/row_test.hpp"
#include "io/text/record.hpp"

namespace imrep::cli {

// A condition on the rows of a table.
struct TestedColumn {
  std::size_t column;
  RowTest* test;
  std::string tag;  // in long form, the one tag whose rows it is for; or empty
};

struct Roles {
  // Inputs, outputs, and then set-points.
  std::vector<std::size_t> signals() const;

  std::optional<std::size_t> time;
  std::optional<std::size_t> date;                 // where it stands apart from the clock time
  std::optional<std::size_t> tag;                  // which names the channel of each row
  std::vector<std::optional<std::size_t>> clocks;  // the time column of each signal
  std::vector<std::size_t> inputs;
  std::vector<std::size_t> outputs;
  std::vector<std::size_t> setpoints;
  std::vector<std::size_t> controlled;  // for each set-point, its place among the outputs
  std::vector<std::size_t> held;        // signals whose empty cells repeat the value before
  std::vector<TestedColumn> tests;
  std::vector<std::string> input_names;
  std::vector<std::string> output_names;
  std::vector<std::string> remarks;  // on each choice that no name or option made
  std::vector<std::string> warnings;
};

// Refuses, with a list of the columns, where the choice is not clear. A time column is needed
// unless the selection has a sample time or the file states one.
Roles assign_roles(const std::vector<Column>& columns, const Selection& selection,
                   bool step_is_stated);

}  // namespace imrep::cli
