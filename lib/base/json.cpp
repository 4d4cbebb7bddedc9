#include "base/json.hpp"

#include <algorithm>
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

// The parser decodes UTF-8 and UTF-16 itself, and skips a byte order mark.
template <class Text>
JsonValue parse_units(const Text& units) {
  JsonTreeBuilder builder;
  nlohmann::json::sax_parse(units.begin(), units.end(), &builder);
  // It takes a NUL for the end.
  require(std::ranges::count(units, 0) == 0, Status::invalid_format,
          "not valid JSON: it holds a NUL byte");
  return builder.take_root();
}

}  // namespace

JsonValue parse_json(std::string_view bytes) {
  // JSON starts with an ASCII character, so its first bytes give its encoding (RFC 4627, section
  // 3).
  const bool big_endian = bytes.starts_with("\xFE\xFF") || bytes.starts_with('\0');
  if (bytes.size() < 2 || !(big_endian || bytes.starts_with("\xFF\xFE") || bytes[1] == 0)) {
    return parse_units(bytes);
  }
  require(bytes.size() % 2 == 0, Status::invalid_format, "the UTF-16 text is cut short");
  std::u16string units(bytes.size() / 2, 0);
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    units[at / 2] |= static_cast<unsigned char>(bytes[at]) << (big_endian == (at % 2 == 0) ? 8 : 0);
  }
  return parse_units(units);
}

}  // namespace imrep
