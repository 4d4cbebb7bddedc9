#include "io/text/numbers.hpp"

#include <fast_float/fast_float.h>

#include <cmath>

#include "io/text/messages.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

constexpr std::size_t longest_number = 400;  // the largest double, written out

std::optional<double> whole_number(std::string_view cell, char decimal) {
  double value = 0;
  const char* last = cell.data() + cell.size();
  const auto [end, error] = fast_float::from_chars_advanced(
      cell.data(), last, value,
      fast_float::parse_options(fast_float::chars_format::general, decimal));
  return error == std::errc() && end == last && !std::isnan(value) ? std::optional(value)
                                                                   : std::nullopt;
}

// Leaves a string that is not a number unless the groups are proper ones: 1 to 3 digits, then 3.
void remove_grouping(std::string& cell, char decimal) {
  const std::size_t first = cell.starts_with('-') ? 1 : 0;
  std::size_t at = cell.find_first_not_of("0123456789", first);
  if (at == std::string::npos || at == first || at > first + 3 || cell[first] == '0') {
    return;
  }
  const char mark = cell[at];
  if (mark == decimal || !has(".,' ", mark) || cell.find_first_of("eE") != std::string::npos) {
    return;
  }
  while (cell.size() > at + 3 && cell[at] == mark && all_digits(cell.substr(at + 1, 3)) &&
         !is_digit(cell[at + 4])) {
    cell.erase(at, 1);
    at += 3;
  }
}

std::string plain_spelling(std::string_view cell) {
  std::string plain = half_width(cell);
  for (const auto& [from, to] : {std::pair{"\u2212", "-"},
                                 {"\u2013", "-"},
                                 {"\u00A0", " "},
                                 {"\u202F", " "},
                                 {"\u2009", " "},
                                 {"\u2019", "'"},
                                 {"D", "e"},
                                 {"d", "e"}}) {
    if (has(plain, from)) {
      plain = replaced(plain, from, to);
    }
  }
  if (plain.starts_with('\'') || (plain.starts_with('+') && !plain.starts_with("+-"))) {
    plain.erase(0, 1);
  }
  if (plain.size() > 2 && plain.front() == '(' && plain.back() == ')') {  // as accountants do
    plain = "-" + plain.substr(1, plain.size() - 2);
  } else if (plain.size() > 1 && plain.back() == '-') {
    plain = "-" + plain.substr(0, plain.size() - 1);
  }
  return plain;
}

}  // namespace

// Inlining all of the parser lets the compiler drop the formats that are not asked for.
[[gnu::flatten]] const char* scan_number(const char* first, const char* last, char decimal,
                                         double& value) {
  const auto [end, error] = fast_float::from_chars_advanced(
      first, last, value, fast_float::parse_options(fast_float::chars_format::general, decimal));
  return error == std::errc() && std::isfinite(value) ? end : nullptr;
}

std::optional<double> parse_number(std::string_view cell, char decimal) {
  if (cell.empty() || cell.size() > longest_number) {
    return std::nullopt;
  }
  if (const auto value = whole_number(cell, decimal); value || is_letter(cell.front())) {
    return value;
  }
  const bool ordinary = is_digit(cell.back()) &&
                        std::ranges::all_of(cell, [](char c) { return c >= ',' && c <= '9'; });
  std::string plain = ordinary ? std::string(cell) : plain_spelling(cell);
  remove_grouping(plain, decimal);
  return whole_number(plain, decimal);
}

bool is_missing(std::string_view cell) {
  constexpr std::string_view words =
      " nan -nan +nan nan(ind) -nan(ind) na n/a n.a. n/d <na> nat null none nil missing \\n "
      "#n/a #na #nv #n/d #n/b #div/0! #value! #wert! #valeur! #num! #zahl! #ref! #null! "
      "1.#qnan -1.#qnan 1.#ind -1.#ind - -- --- ---- ? . \u2013 \u2014 ";
  return cell.empty() ||
         (cell.size() < 10 && !is_digit(cell.back()) && is_listed(lower_case(cell), words));
}

std::optional<double> parse_switch(std::string_view cell) {
  const std::string word = lower_case(cell);
  if (is_listed(word, " true on wahr vrai ")) {
    return 1;
  }
  return is_listed(word, " false off falsch faux ") ? std::optional(0.0) : std::nullopt;
}

void DecimalEvidence::add(std::string_view cell, std::int64_t line) {
  if (!has(cell, '.') && !has(cell, ',')) {
    const std::string_view digits = cell.substr(cell.starts_with('-') ? 1 : 0);
    bare_hundreds_ = bare_hundreds_ || (digits.size() == 3 && all_digits(digits));
    return;
  }
  const bool point = parse_number(cell, '.').has_value();
  const bool comma = parse_number(cell, ',').has_value();
  points_ += point && !comma ? 1 : 0;
  commas_ += comma && !point ? 1 : 0;
  if (point && comma && open_cell_.empty()) {
    open_cell_ = cell;
    open_line_ = line;
  }
}

void DecimalEvidence::add(const DecimalEvidence& other) {
  points_ += other.points_;
  commas_ += other.commas_;
}

char DecimalEvidence::mark(const DecimalEvidence& file, char separator,
                           const TextFormat& format) const {
  if (!format.decimal.empty()) {
    return format.decimal == "comma" ? ',' : '.';
  }
  if (points_ + commas_ > 0) {
    return commas_ > points_ ? ',' : '.';
  }
  if (open_cell_.empty()) {
    return file.commas_ > file.points_ ? ',' : '.';
  }
  const char seen = has(open_cell_, ',') ? ',' : '.';
  const bool confirmed = (seen == ',' ? file.commas_ : file.points_) > 0;
  const bool denied = (seen == ',' ? file.points_ : file.commas_) > 0;
  if (confirmed != denied) {
    return file.commas_ > 0 ? ',' : '.';
  }
  const bool customary = seen == '.' || separator == ';';
  if (!denied && customary && (separator == ',' || !bare_hundreds_)) {
    return seen;
  }
  refuse("line ", open_line_, ": ", in_quotes(open_cell_), " is ambiguous: its ",
         seen == ',' ? "comma" : "point",
         " may be the decimal mark or group thousands; give --decimal point or --decimal comma");
}

std::string_view DecimalEvidence::doubtful_cell(char mark) const {
  return points_ + commas_ == 0 && !has(open_cell_, mark) ? open_cell_ : std::string_view();
}

}  // namespace imrep::cli
