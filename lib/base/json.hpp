// JSON as a tree of bounded depth and size. The tree is not nlohmann's, whose destructor allocates
// and so ends the process when memory runs out.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "base/json_text.hpp"

namespace imrep {

struct JsonValue {
  enum class Kind { null, boolean, number, string, array, object };

  Kind kind = Kind::null;
  std::string key;    // where it is a member of an object
  double number = 0;  // 1 or 0 for a boolean
  std::string words;
  std::vector<double> numbers;   // an array's numbers, with NaN for null
  std::vector<JsonValue> items;  // its other elements, or an object's members
};

inline constexpr std::size_t json_depth_limit = 32;
inline constexpr std::size_t json_number_limit = 3'000'000;
inline constexpr std::size_t json_item_limit = 200'000;

// Takes UTF-8 or UTF-16, with or without a byte order mark. Throws invalid_format with the line and
// the field, or limit_exceeded.
JsonValue parse_json(std::string_view bytes);

}  // namespace imrep
