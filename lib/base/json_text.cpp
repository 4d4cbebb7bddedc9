#include "base/json_text.hpp"

#include <array>
#include <charconv>
#include <cmath>

#include "base/format.hpp"

namespace imrep {

void append_json_number(std::string& json, double value) {
  if (!std::isfinite(value)) {
    json += "null";
  } else if (value == 0) {
    json += std::signbit(value) ? "-0.0" : "0";  // "-0" would be read as an integer, without a sign
  } else {
    // Long integers would overflow the integers of some readers.
    std::array<char, 32> buffer{};
    const std::to_chars_result end =
        std::abs(value) < 1e15
            ? std::to_chars(buffer.begin(), buffer.end(), value)
            : std::to_chars(buffer.begin(), buffer.end(), value, std::chars_format::scientific);
    json.append(buffer.data(), end.ptr - buffer.data());
  }
}

std::string json_number(double value) {
  std::string json;
  append_json_number(json, value);
  return json;
}

std::string json_string(std::string_view words) {
  constexpr std::string_view hex = "0123456789abcdef";
  std::string quoted = "\"";
  for (const char letter : words) {
    const auto code = static_cast<unsigned char>(letter);
    if (code < 0x20) {
      quoted += {'\\', 'u', '0', '0', hex[code / 16], hex[code % 16]};
    } else if (letter == '"' || letter == '\\') {
      quoted += {'\\', letter};
    } else {
      quoted += letter;
    }
  }
  return quoted + '"';
}

Json Json::array(const std::vector<Json>& items) {
  std::vector<std::string> parts;
  parts.reserve(items.size());
  for (const Json& item : items) {
    parts.push_back(item.text_);
  }
  Json result;
  result.text_ = "[" + format::list(parts) + "]";
  return result;
}

Json Json::object(const std::vector<Field>& fields) {
  std::vector<std::string> parts;
  parts.reserve(fields.size());
  for (const auto& [name, value] : fields) {
    parts.push_back(json_string(name) + ": " + value.text_);
  }
  Json result;
  result.text_ = "{" + format::list(parts) + "}";
  return result;
}

}  // namespace imrep
