#pragma once

#include <iconv.h>

#include <string>
#include <string_view>

namespace imrep::cli {

// Converts an encoding with code units of `unit_bytes` to UTF-8.
class Decoder {
 public:
  Decoder(const char* encoding, std::size_t unit_bytes);
  ~Decoder() { iconv_close(converter_); }
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;

  // Appends to `utf8`, with U+FFFD for each invalid unit. Returns the number of bytes used, which
  // leaves out an unfinished character at the end.
  std::size_t decode(std::string_view bytes, std::string& utf8);

 private:
  iconv_t converter_;
  std::size_t unit_bytes_;
};

}  // namespace imrep::cli
