#include "signal/record/channel_names.hpp"

#include <array>

#include "base/error.hpp"
#include "base/limits.hpp"

namespace imrep {
namespace {

bool is_utf8(std::string_view bytes) {
  constexpr std::array<char32_t, 4> smallest{0, 0x80, 0x800, 0x10000};
  for (std::size_t at = 0; at < bytes.size();) {
    const auto lead = static_cast<unsigned char>(bytes[at++]);
    if (lead < 0x80) {
      continue;
    }
    const std::size_t tail = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    if (lead < 0xC0 || lead > 0xF4 || at + tail > bytes.size()) {
      return false;
    }
    char32_t code = lead & (0x3FU >> tail);
    for (std::size_t k = 0; k < tail; ++k) {
      const auto next = static_cast<unsigned char>(bytes[at++]);
      if ((next & 0xC0U) != 0x80) {
        return false;
      }
      code = (code << 6U) | (next & 0x3FU);
    }
    if (code < smallest[tail] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) {
      return false;
    }
  }
  return true;
}

}  // namespace

std::vector<std::string> default_names(std::string_view prefix, std::size_t count) {
  std::vector<std::string> names;
  for (std::size_t k = 1; k <= count; ++k) {
    names.push_back(text(prefix, k));
  }
  return names;
}

std::string checked_name(std::string_view name) {
  require(!name.empty(), Status::invalid_data, "a channel name is empty");
  require(name.size() <= limits::name_bytes, Status::limit_exceeded, "a channel name has ",
          name.size(), " bytes, past the limit of ", limits::name_bytes);
  require(is_utf8(name), Status::invalid_data, "a channel name is not valid UTF-8");
  return std::string(name);
}

}  // namespace imrep
