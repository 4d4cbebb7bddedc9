#include "io/text/decoder.hpp"

#include <array>
#include <cerrno>
#include <cstdint>
#include <stdexcept>

namespace imrep::cli {

Decoder::Decoder(const char* encoding, std::size_t unit_bytes)
    : converter_(iconv_open("UTF-8", encoding)), unit_bytes_(unit_bytes) {
  if (reinterpret_cast<std::intptr_t>(converter_) == -1) {
    throw std::runtime_error(std::string("this system cannot convert text from ") + encoding +
                             "; save the file as UTF-8");
  }
}

std::size_t Decoder::decode(std::string_view bytes, std::string& utf8) {
  char* in = const_cast<char*>(bytes.data());  // iconv does not write to it
  std::size_t in_left = bytes.size();
  std::array<char, 1 << 14> block;
  while (in_left >= unit_bytes_) {
    char* out = block.data();
    std::size_t out_left = block.size();
    errno = 0;
    iconv(converter_, &in, &in_left, &out, &out_left);
    const int error = errno;
    utf8.append(block.data(), out);
    if (error == EILSEQ) {
      utf8 += "\uFFFD";
      const std::size_t invalid = std::min(unit_bytes_, in_left);
      in += invalid;
      in_left -= invalid;
    } else if (error != E2BIG) {
      break;
    }
  }
  return bytes.size() - in_left;
}

}  // namespace imrep::cli
