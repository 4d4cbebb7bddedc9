// What the commands that put a model to work share: its sizes, and the columns that they write.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "imrep/imrep.h"

namespace imrep::cli {

struct ModelSizes {
  explicit ModelSizes(const imrep_model* model);

  std::int64_t states = 0;
  std::int64_t inputs = 0;
  std::int64_t outputs = 0;
};

// stem1, stem2, ...
std::vector<std::string> numbered_names(const std::string& stem, std::int64_t count);

// The values of a list option, or NULL if it was not given. A wrong count is a UsageError.
const double* counted_values(const std::vector<double>& values, const std::string& flag,
                             std::int64_t count, const std::string& noun);

// The index of the channel that a flag gives by name or by number from 1; or a UsageError.
std::int64_t model_channel(const std::string& word, const std::vector<std::string>& names,
                           const std::string& flag);

void require_positive(double value, const std::string& flag);

// start, start + step, ... A step such as 0.1 gives 0.3 rather than 0.30000000000000004.
std::vector<double> even_times(double start, double step, std::int64_t count);

// A model's doubts also apply to whatever is computed from it.
// For a command that uses a model: without the notes on bad samples, which the summary has.
void print_model_warnings(const imrep_model* model);

}  // namespace imrep::cli
