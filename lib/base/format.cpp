#include "base/format.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <cmath>

#include "base/text.hpp"

namespace imrep::format {
namespace {

std::string with_sign(double value, double error, const Signs& signs) {
  return text(value < 0 ? signs.minus : "", number(std::abs(value), error));
}

std::string two_digits(std::int64_t number) {
  return text(number < 10 ? "0" : "", number);
}

std::size_t characters_in(const std::string& words) {
  return std::ranges::count_if(words, [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

// Those of ASCII, and U+0080 to U+009F, which some terminals obey too.
std::string without_controls(std::string_view cell) {
  std::string safe;
  for (const char letter : cell) {
    const auto byte = static_cast<unsigned char>(letter);
    if (byte < 0xA0 && safe.ends_with('\xC2')) {
      safe.back() = ' ';
    } else {
      safe += byte < ' ' || byte == 0x7F ? ' ' : letter;
    }
  }
  return safe;
}

std::string exact_text(double value) {
  std::array<char, 32> buffer{};
  char* const start = buffer.data();
  char* const end = start + buffer.size();
  // A round stamp is written like its neighbours, though 1.7e+09 would be shorter.
  const bool plain = std::abs(value) >= 1e-4 && std::abs(value) < 1e15;
  return {start, plain ? std::to_chars(start, end, value, std::chars_format::fixed).ptr
                       : std::to_chars(start, end, value).ptr};
}

std::string number(double value, double error) {
  if (std::isnan(value)) {
    return "-";
  }
  const double size = std::abs(value);
  const double resolved = std::floor(std::log10(size)) - std::floor(std::log10(error)) + 1;
  const double whole = size < 1e6 ? std::log10(size + 1) + 1 : 0;
  const double digits = std::max(std::isfinite(resolved) ? resolved : 0, whole);
  return to_text(value + 0.0, static_cast<int>(std::clamp(digits, 4.0, 7.0)));
}

std::string standard_error(double error) {
  if (error >= 99.5 && error < 1e6) {
    const double unit = std::pow(10.0, std::floor(std::log10(error)) - 1);
    return to_text(unit * std::round(error / unit));
  }
  return to_text(error, 2);
}

std::string estimate(double value, double error, const Signs& signs) {
  const std::string centre = with_sign(value, error, signs);
  return error > 0 && std::isfinite(value)
             ? text(centre, " ", signs.plus_minus, " ", standard_error(error))
             : centre;
}

std::string percent(double value) {
  if (!(std::abs(value) <= 1e4)) {
    return std::isnan(value) ? "-" : to_text(value, 3) + " %";
  }
  const int decimals = 1 + (value > 99 ? 1 : 0) + (value > 99.9 ? 1 : 0);
  std::array<char, 16> digits{};
  char* const end =
      std::to_chars(digits.begin(), digits.end(), value, std::chars_format::fixed, decimals).ptr;
  return std::string(digits.data(), end) + " %";
}

std::string date(double seconds) {
  if (!(seconds >= 1e9 && seconds < 4e9)) {  // from 2001 to 2096
    return "";
  }
  const auto whole = static_cast<std::int64_t>(seconds);
  return text(calendar_day(whole / 86400), " ", clock_time(whole % 86400));
}

std::string calendar_day(std::int64_t days) {
  const std::chrono::year_month_day day{std::chrono::sys_days(std::chrono::days(days))};
  return text(static_cast<int>(day.year()), "-", two_digits(static_cast<unsigned>(day.month())),
              "-", two_digits(static_cast<unsigned>(day.day())));
}

std::string clock_time(std::int64_t seconds) {
  if (seconds < 0) {
    return "-" + clock_time(-seconds);
  }
  return text(two_digits(seconds / 3600), ":", two_digits(seconds / 60 % 60), ":",
              two_digits(seconds % 60));
}

std::string root(std::complex<double> value, const Signs& signs) {
  const std::string real = with_sign(value.real(), 0, signs);
  return value.imag() == 0
             ? real
             : text(real, " ", signs.plus_minus, " ", number(std::abs(value.imag())), "j");
}

std::string polynomial(std::span<const double> coefficients, const Signs& signs) {
  std::string sum;
  for (std::size_t power = coefficients.size(); power-- > 0;) {
    const double coefficient = coefficients[power];
    if (coefficient == 0) {
      continue;
    }
    const std::string_view sign = coefficient < 0 ? signs.minus : "+";
    sum += !sum.empty() ? text(" ", sign, " ") : text(coefficient < 0 ? sign : "");
    const std::string size = number(std::abs(coefficient));
    sum += power == 0 ? size : size == "1" ? "s" : size + " s";
    sum += power > 1 ? text("^", power) : "";
  }
  return sum.empty() ? "0" : sum;
}

std::string list(const Row& parts, std::string_view between) {
  std::string whole;
  for (const std::string& part : parts) {
    whole += text(&part == parts.data() ? "" : between, part);
  }
  return whole;
}

std::string in_columns(const Table& table, std::string_view indent) {
  constexpr std::size_t gutter = 3;
  std::vector<std::size_t> widths;  // a row's last cell may overhang
  for (const Row& row : table) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t j = 1; j < row.size(); ++j) {
      widths[j - 1] = std::max(widths[j - 1], characters_in(row[j - 1]));
    }
  }
  std::string lines;
  for (const Row& row : table) {
    lines += indent;
    for (std::size_t j = 0; j < row.size(); ++j) {
      lines += without_controls(row[j]);
      if (j + 1 < row.size() && widths[j] > 0) {
        lines.append(widths[j] + gutter - characters_in(row[j]), ' ');
      }
    }
    lines.erase(lines.find_last_not_of(' ') + 1);
    lines += '\n';
  }
  return lines;
}

std::string tab_separated(const Table& table) {
  std::string lines;
  for (Row row : table) {
    std::ranges::transform(row, row.begin(), without_controls);
    lines += list(row, "\t") + "\n";
  }
  return lines;
}

}  // namespace imrep::format
