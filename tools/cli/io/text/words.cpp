#include "io/text/words.hpp"

#include <unicode/ucasemap.h>

#include <array>

namespace imrep::cli {
namespace {

// No-break, narrow, zero-width and ideographic spaces, and a stray byte-order mark.
constexpr std::array<std::string_view, 5> wide_spaces{"\u00A0", "\u202F", "\u200B", "\u3000",
                                                      "\uFEFF"};

// Control characters count, since loggers pad files with NUL and DOS ended them with Ctrl-Z.
bool is_blank_byte(char c) {
  return static_cast<unsigned char>(c) <= ' ';
}

bool is_ascii_byte(char c) {
  return static_cast<unsigned char>(c) < 0x80;
}

}  // namespace

bool is_listed(std::string_view word, std::string_view list) {
  if (word.empty() || has(word, ' ')) {
    return false;
  }
  for (auto at = list.find(word, 1); at != std::string_view::npos; at = list.find(word, at + 1)) {
    if (list[at - 1] == ' ' && list.substr(at + word.size()).starts_with(' ')) {
      return true;
    }
  }
  return false;
}

std::string_view trimmed(std::string_view words) {
  for (std::size_t before = 0; before != words.size();) {
    while (!words.empty() && is_blank_byte(words.front())) {
      words.remove_prefix(1);
    }
    while (!words.empty() && is_blank_byte(words.back())) {
      words.remove_suffix(1);
    }
    before = words.size();
    if (words.empty() || (is_ascii_byte(words.front()) && is_ascii_byte(words.back()))) {
      break;
    }
    for (const std::string_view space : wide_spaces) {
      words.remove_prefix(words.starts_with(space) ? space.size() : 0);
      words.remove_suffix(words.ends_with(space) ? space.size() : 0);
    }
  }
  return words;
}

std::string lower_case(std::string_view words) {
  UErrorCode status = U_ZERO_ERROR;
  static const icu::LocalUCaseMapPointer map(ucasemap_open("", 0, &status));
  std::string lower(2 * words.size(), 0);  // a character grows from two bytes to three at most
  lower.resize(ucasemap_utf8ToLower(map.getAlias(), lower.data(), lower.size(), words.data(),
                                    words.size(), &status));
  return lower;
}

std::string bare_word(std::string_view words) {
  std::string word = lower_case(words);
  std::erase_if(word, [](char c) { return has(" _-.:*", c); });
  return word;
}

std::string replaced(std::string_view words, std::string_view part, std::string_view by) {
  std::string result;
  for (auto at = words.find(part); at != std::string_view::npos; at = words.find(part)) {
    result.append(words.substr(0, at)).append(by);
    words.remove_prefix(at + part.size());
  }
  return result.append(words);
}

std::string half_width(std::string_view words) {
  std::string narrow;
  while (!words.empty()) {
    const bool wide = words >= "\uFF01" && words.substr(0, 3) <= "\uFF5E" && words.size() >= 3 &&
                      (words[2] & 0xC0) == 0x80;
    narrow += wide ? static_cast<char>(' ' + 64 * (words[1] & 1) + (words[2] & 0x3F)) : words[0];
    words.remove_prefix(wide ? 3 : 1);
  }
  return narrow;
}

}  // namespace imrep::cli
