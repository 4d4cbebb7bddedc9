#pragma once

#include <concepts>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace imrep::cli {

// JSON text built from the inside out: Json::object({{"fit", fits}, {"stable", true}}).text().
// Numbers read back to the same bits; NaN and Inf become null.
class Json {
 public:
  using Field = std::pair<std::string, Json>;

  Json() = default;
  Json(bool value) : text_(value ? "true" : "false") {}
  Json(double value);
  Json(std::string_view words);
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

}  // namespace imrep::cli
