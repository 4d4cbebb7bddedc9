#include "io/text/messages.hpp"

#include "io/text/unicode.hpp"

namespace imrep::cli {

std::string counted(std::int64_t count, std::string_view noun) {
  return text(count, " ", noun, count == 1 ? "" : "s");
}

std::string printable(std::string_view words) {
  return format::without_controls(to_utf8(to_utf16(words)));
}

std::string in_quotes(std::string_view words) {
  std::string safe = printable(words);
  if (std::size_t end = 60; safe.size() > end) {
    while (end > 0 && (safe[end] & 0xC0) == 0x80) {
      --end;
    }
    safe = safe.substr(0, end) + "...";
  }
  return text("'", safe, "'");
}

}  // namespace imrep::cli
