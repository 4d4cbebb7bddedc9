// Whether a table is a frequency response, and which of its columns are what.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/columns/response_names.hpp"
#include "io/text/record.hpp"

namespace imrep::cli {

// The real and the imaginary part, or the gain and the phase, of one pair of channels.
struct PairColumns {
  std::size_t first = 0;
  std::size_t second = 0;
  std::optional<std::size_t> trust{};  // a weight or a coherence
};

struct ResponseRoles {
  std::size_t frequency = 0;
  bool polar = false;
  bool coherence = false;
  std::vector<PairColumns> pairs;  // entry output + input * outputs
  std::vector<std::string> input_names;
  std::vector<std::string> output_names;
};

// By the options, or else by the names. A log that has a frequency among its signals is none.
bool is_response(const std::vector<Column>& columns, const Selection& selection,
                 bool step_is_stated);

// Refuses, with a list of the columns, where the choice is not clear or a phase is lacking.
ResponseRoles response_roles(const std::vector<Column>& columns, const Selection& selection);

}  // namespace imrep::cli
