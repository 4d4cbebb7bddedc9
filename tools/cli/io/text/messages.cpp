#include "io/text/messages.hpp"

#include <unicode/unistr.h>

namespace imrep::cli {

std::string counted(std::int64_t count, std::string_view noun) {
  return text(count, " ", noun, count == 1 ? "" : "s");
}

std::string printable(std::string_view words) {
  std::string valid;
  return format::without_controls(icu::UnicodeString::fromUTF8(words).toUTF8String(valid));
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
