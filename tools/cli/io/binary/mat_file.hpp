// The numeric arrays of a MATLAB file.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/text/input_file.hpp"
#include "io/text/matrix.hpp"

namespace imrep::cli {

struct MatVariable {
  std::string name;   // "log.u" for a field of a structure
  std::string scope;  // that structure; empty at the top
  Matrix values;
  std::vector<std::int64_t> exact;  // the same, if they are 64-bit integers
};

struct MatContents {
  // All but the variables, as "note (text), log (timetable)".
  std::string passed_over() const;

  // Real matrices of any numeric class. Simulink's signals are fields under their labels.
  std::vector<MatVariable> variables;
  std::vector<std::pair<std::string, std::string>> objects;  // name and class
  std::vector<std::pair<std::string, std::string>> others;   // name and kind
  std::vector<std::string> damaged;
};

bool is_mat_file(const InputFile& file);
MatContents read_mat_file(const InputFile& file);

}  // namespace imrep::cli
