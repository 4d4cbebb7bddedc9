#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "io/text/decoder.hpp"
#include "io/text/input_file.hpp"

namespace imrep::cli {

// A text file without its byte-order mark. UTF-16 and UTF-32 arrive as UTF-8; other bytes pass as
// they are, for as_utf8. Workbooks and other binary files are refused with advice.
class TextFile {
 public:
  explicit TextFile(InputFile file);

  const std::string& name() const { return file_.name(); }

  // Appends some more text. False at the end.
  bool read(std::string& text);
  std::string read_all(std::int64_t most_bytes);

 private:
  InputFile file_;
  std::unique_ptr<Decoder> decoder_;
  std::string undecoded_;
  std::size_t mark_bytes_ = 0;
};

}  // namespace imrep::cli
