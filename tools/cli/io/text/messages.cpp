#include "io/text/messages.hpp"

#include <array>
#include <charconv>
#include <cmath>

#include "io/text/words.hpp"

namespace imrep::cli {

std::string to_text(double value, int digits) {
  std::array<char, 64> buffer{};
  char* const start = buffer.data();
  const auto format = std::chars_format::general;
  return {start, std::to_chars(start, start + buffer.size(), value + 0.0, format, digits).ptr};
}

std::string exact_text(double value) {
  std::array<char, 32> buffer{};
  char* const start = buffer.data();
  char* const end = start + buffer.size();
  // A round stamp is written like its neighbours, though 1.7e+09 would be shorter.
  const bool plain = std::abs(value) >= 1e-4 && std::abs(value) < 1e15;
  return {start, plain ? std::to_chars(start, end, value, std::chars_format::fixed).ptr
                       : std::to_chars(start, end, value).ptr};
}

std::string join(const std::vector<std::string>& parts, std::string_view between) {
  std::string joined;
  for (std::size_t k = 0; k < parts.size(); ++k) {
    joined.append(k == 0 ? "" : between).append(parts[k]);
  }
  return joined;
}

std::string counted(std::int64_t count, std::string_view noun) {
  return text(count, " ", noun, count == 1 ? "" : "s");
}

std::string printable(std::string_view words) {
  const std::string utf8 = as_utf8(words);
  std::string safe;
  for (std::size_t k = 0; k < utf8.size(); ++k) {
    const auto byte = static_cast<unsigned char>(utf8[k]);
    const bool wide_control = byte == 0xC2 && static_cast<unsigned char>(utf8[k + 1]) < 0xA0;
    safe += byte < ' ' || byte == 0x7F || wide_control ? ' ' : utf8[k];
    k += wide_control ? 1 : 0;
  }
  return safe;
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
