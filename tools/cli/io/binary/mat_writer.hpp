#pragma once

#include <string>
#include <variant>
#include <vector>

#include "io/text/matrix.hpp"

namespace imrep::cli {

// A cell array of row vectors, column-major like a matrix.
struct RowCells {
  std::int64_t rows = 0;
  std::vector<std::vector<double>> cells;
};

struct NamedValue {
  std::string name;
  std::variant<Matrix, RowCells, std::vector<std::string>> value;
};

// A MATLAB file of level 5, which Octave and SciPy read too.
void write_mat_file(const std::string& path, const std::vector<NamedValue>& variables);

}  // namespace imrep::cli
