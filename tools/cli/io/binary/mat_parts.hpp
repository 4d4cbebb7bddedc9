// matio gives up on a file at an object, such as a string, a table or a function handle. It fills
// what is cut off with zeros, and allocates whatever a size claims. So it is given prepared copies.
#pragma once

#include <functional>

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

// matio works only on a file with a name.
struct ScratchFile {
  ScratchFile();
  ScratchFile(const ScratchFile&) = delete;
  ~ScratchFile() { std::remove(path.c_str()); }

  std::string path;
};

using MatReader = std::function<void(const std::string& path)>;

// Has `read` called on files that together hold the variables. Objects, and variables of level 5
// that are damaged or that `read` refuses, are only named in `contents`.
void read_in_parts(const InputFile& file, const MatReader& read, MatContents& contents);

}  // namespace imrep::cli
