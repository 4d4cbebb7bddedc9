#include "io/write/json.hpp"

#include <cmath>

#include "io/text/messages.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {

Json::Json(double value) : text_(std::isfinite(value) ? exact_text(value) : "null") {}

Json::Json(std::string_view words) : text_("\"") {
  constexpr std::string_view hex = "0123456789abcdef";
  for (const char c : as_utf8(words)) {
    if (static_cast<unsigned char>(c) < ' ') {
      text_.append("\\u00").append({hex[c / 16], hex[c % 16]});
    } else {
      text_.append(c == '"' || c == '\\' ? "\\" : "").push_back(c);
    }
  }
  text_ += '"';
}

Json Json::array(const std::vector<Json>& items) {
  std::vector<std::string> parts;
  parts.reserve(items.size());
  for (const Json& item : items) {
    parts.push_back(item.text_);
  }
  Json result;
  result.text_ = cli::text("[", join(parts), "]");
  return result;
}

Json Json::object(const std::vector<Field>& fields) {
  std::vector<std::string> parts;
  parts.reserve(fields.size());
  for (const auto& [name, value] : fields) {
    parts.push_back(cli::text(Json(name).text_, ": ", value.text_));
  }
  Json result;
  result.text_ = cli::text("{", join(parts), "}");
  return result;
}

}  // namespace imrep::cli
