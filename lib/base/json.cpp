#include "base/json.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>
#include <utility>

#include "base/error.hpp"

namespace imrep {
namespace {

// Receives the events of nlohmann's parser.
class JsonTreeBuilder {
 public:
  using Kind = JsonValue::Kind;

  JsonValue take_root() { return std::move(root_); }

  bool null() { return add_number(std::numeric_limits<double>::quiet_NaN(), Kind::null); }
  bool number_integer(std::int64_t value) { return add_number(static_cast<double>(value)); }
  bool number_unsigned(std::uint64_t value) { return add_number(static_cast<double>(value)); }
  bool number_float(double value, const std::string& /*digits*/) { return add_number(value); }
  static bool binary(nlohmann::json::binary_t& /*bytes*/) { return false; }

  bool boolean(bool value) {
    add(Kind::boolean).number = value ? 1 : 0;
    return true;
  }

  bool string(std::string& words) {
    add(Kind::string).words = words;
    return true;
  }

  bool key(std::string& name) {
    key_ = name;
    return true;
  }

  bool start_object(std::size_t /*size*/) { return open(Kind::object); }
  bool start_array(std::size_t /*size*/) { return open(Kind::array); }
  bool end_object() { return close(); }
  bool end_array() { return close(); }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const std::exception& error) const {
    // The parser's message is "[its own code] reason; last read: any amount of the file".
    std::string_view reason = error.what();
    reason.remove_prefix(reason.find("] ") + 2);
    reason = reason.substr(0, std::min<std::size_t>(reason.find("; last read"), 200));
    fail(Status::invalid_format, "not valid JSON", place(), ": ", reason);
  }

 private:
  std::string place() const {
    std::string path;
    const auto append = [&](const std::string& name) {
      path += (path.empty() || name.empty() ? "" : ".") + name;
    };
    for (const JsonValue* value : open_) {
      append(value->key);
    }
    append(key_);
    constexpr std::size_t longest = 200;
    return path.empty() || path.size() > longest ? "" : text(" in field '", path, "'");
  }

  void require_below(std::size_t count, std::size_t limit, std::string_view what) const {
    if (count >= limit) {
      fail(Status::limit_exceeded, "the JSON is past the limit of ", limit, " ", what, place());
    }
  }

  JsonValue& add(Kind kind) {
    require_below(items_++, json_item_limit, "lists and fields");
    JsonValue& value = open_.empty() ? root_ : open_.back()->items.emplace_back();
    value.kind = kind;
    value.key = std::exchange(key_, {});
    return value;
  }

  bool add_number(double value, Kind kind = Kind::number) {
    require_below(numbers_++, json_number_limit, "numbers");
    if (!open_.empty() && open_.back()->kind == Kind::array) {
      open_.back()->numbers.push_back(value);
    } else {
      add(kind).number = value;
    }
    return true;
  }

  bool open(Kind kind) {
    require_below(open_.size(), json_depth_limit, "levels of depth");
    open_.push_back(&add(kind));
    return true;
  }

  bool close() {
    open_.pop_back();
    return true;
  }

  JsonValue root_;
  std::vector<JsonValue*> open_;  // only the innermost grows, so none of them moves
  std::string key_;
  std::size_t items_ = 0;
  std::size_t numbers_ = 0;
};

std::string utf8_of_utf16(std::string_view bytes, bool big_endian) {
  require(bytes.size() % 2 == 0, Status::invalid_format, "the UTF-16 text is cut short");
  const auto unit_at = [&](std::size_t at) -> char32_t {
    const char32_t first = static_cast<unsigned char>(bytes[at]);
    const char32_t second = static_cast<unsigned char>(bytes[at + 1]);
    return big_endian ? first << 8U | second : second << 8U | first;
  };
  constexpr std::array<char32_t, 4> leads{0, 0xC0, 0xE0, 0xF0};
  std::string utf8;
  for (std::size_t at = 0; at < bytes.size(); at += 2) {
    char32_t code = unit_at(at);
    // A surrogate without its partner stays one, which the parser refuses.
    if (code >> 10U == 0x36 && at + 2 < bytes.size() && unit_at(at + 2) >> 10U == 0x37) {
      at += 2;
      code = 0x10000 + ((code & 0x3FFU) << 10U | (unit_at(at) & 0x3FFU));
    }
    unsigned tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    utf8 += static_cast<char>(leads[tail] | code >> (6 * tail));
    while (tail-- > 0) {
      utf8 += static_cast<char>(0x80U | (code >> (6 * tail) & 0x3FU));
    }
  }
  return utf8;
}

}  // namespace

JsonValue parse_json(std::string_view bytes) {
  // JSON starts with an ASCII character, so UTF-16 shows even without a mark. The parser skips the
  // mark of UTF-8.
  std::string converted;
  if (bytes.size() >= 2) {
    const bool big_endian = bytes.starts_with("\xFE\xFF") || bytes[0] == 0;
    if (big_endian || bytes.starts_with("\xFF\xFE") || bytes[1] == 0) {
      converted = utf8_of_utf16(bytes, big_endian);
      bytes = converted;
    }
  }
  JsonTreeBuilder builder;
  nlohmann::json::sax_parse(bytes.begin(), bytes.end(), &builder);
  // The parser takes a NUL for the end.
  require(bytes.find('\0') == std::string_view::npos, Status::invalid_format,
          "not valid JSON: it holds a NUL byte");
  return builder.take_root();
}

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

}  // namespace imrep
