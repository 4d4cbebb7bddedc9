// matio gives up on a file at an object, such as a string, a table or a function handle. It fills
// what is cut off with zeros, and allocates whatever a size claims. So it is given prepared copies.
#pragma once

#include <functional>

#include "io/binary/mat_file.hpp"

namespace imrep::cli {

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
