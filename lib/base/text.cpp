#include "base/text.hpp"

#include <array>
#include <charconv>

namespace imrep {

std::string to_text(double value, int digits) {
  std::array<char, 40> buffer{};
  const auto result = std::to_chars(buffer.data(), buffer.data() + buffer.size(), value + 0.0,
                                    std::chars_format::general, digits);
  return {buffer.data(), result.ptr};
}

}  // namespace imrep
