// The numeric arrays of a MATLAB file.
#pragma once

#include <string>
#include <vector>

#include "io/text/input_file.hpp"
#include "io/text/matrix.hpp"

namespace imrep::cli {

struct MatVariable {
  std::string name;  // "log.u" for a field of a structure
  Matrix values;
};

struct MatContents {
  std::vector<MatVariable> variables;  // real matrices of any numeric class
  std::vector<std::string> others;     // names of complex and sparse arrays, text, cells, objects
};

bool is_mat_file(const InputFile& file);
MatContents read_mat_file(const InputFile& file);

}  // namespace imrep::cli
