#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "io/text/input_file.hpp"

namespace imrep::cli {

// A text file as UTF-8, without its byte-order mark. Workbooks and other binary files are refused
// with advice.
class TextFile {
 public:
  explicit TextFile(InputFile file);

  const std::string& name() const { return file_.name(); }

  // Appends some more text. False at the end.
  bool read(std::string& text);
  std::string read_all(std::int64_t most_bytes);

 private:
  InputFile file_;
  struct Decoder;
  std::shared_ptr<Decoder> decoder_;  // none while the text is ASCII
  bool at_start_ = true;
};

}  // namespace imrep::cli
