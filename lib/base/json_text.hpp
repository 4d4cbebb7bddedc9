// Writing JSON.
#pragma once

#include <concepts>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace imrep {

// The shortest text that reads back to the same bits; null for NaN and Inf.
std::string json_number(double value);
void append_json_number(std::string& json, double value);
std::string json_string(std::string_view words);

// JSON text built from the inside out: Json::object({{"fit", fits}, {"stable", true}}).text().
class Json {
 public:
  using Field = std::pair<std::string, Json>;

  Json() = default;
  Json(bool value) : text_(value ? "true" : "false") {}
  Json(double value) : text_(json_number(value)) {}
  Json(std::string_view words) : text_(json_string(words)) {}
  Json(const std::string& words) : Json(std::string_view(words)) {}
  Json(const char* words) : Json(std::string_view(words)) {}

  template <std::integral Integer>
  Json(Integer value) : text_(std::to_string(value)) {}

  template <class Item>
  Json(const std::vector<Item>& items) : Json(array({items.begin(), items.end()})) {}

  static Json array(const std::vector<Json>& items);
  static Json object(const std::vector<Field>& fields);

  const std::string& text() const { return text_; }

 private:
  std::string text_ = "null";
};

}  // namespace imrep
