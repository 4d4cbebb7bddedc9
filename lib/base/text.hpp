// Messages built without streams, so that the host's locale never shows in them.
#pragma once

#include <concepts>
#include <string>
#include <string_view>

namespace imrep {

std::string to_text(double value, int digits = 6);

inline std::string to_text(std::string_view words) {
  return std::string(words);
}

template <std::integral Integer>
std::string to_text(Integer value) {
  return std::to_string(value);
}

template <class... Parts>
std::string text(const Parts&... parts) {
  std::string joined;
  ((joined += to_text(parts)), ...);
  return joined;
}

}  // namespace imrep
