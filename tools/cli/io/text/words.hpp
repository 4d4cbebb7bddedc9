// Small operations on text that follow no locale.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace imrep::cli {

inline bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

inline bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

inline bool all_digits(std::string_view words) {
  return !words.empty() && std::all_of(words.begin(), words.end(), is_digit);
}

// On the few bytes of a cell or a set of signs, a loop is quicker than a call of memchr.
inline bool has(std::string_view words, char c) {
  return std::find(words.begin(), words.end(), c) != words.end();
}

inline bool has(std::string_view words, std::string_view part) {
  return words.find(part) != std::string_view::npos;
}

// Whether `word` is in a list with a space around each entry, as " s sec ".
bool is_listed(std::string_view word, std::string_view list);

// Without the spaces, visible or not, at both ends.
std::string_view trimmed(std::string_view words);

std::string lower_case(std::string_view words);

// In lower case without spaces and punctuation: "Tag_Name:" is "tagname".
std::string bare_word(std::string_view words);

std::string replaced(std::string_view words, std::string_view part, std::string_view by);

// With the full-width digits, letters and signs of East Asian keyboards as ASCII.
std::string half_width(std::string_view words);

}  // namespace imrep::cli
