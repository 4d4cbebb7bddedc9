// Numbers, polynomials and tables for people to read.
#pragma once

#include <complex>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace imrep::format {

struct Signs {
  std::string_view minus;
  std::string_view plus_minus;
};
inline constexpr Signs ascii{"-", "+/-"};
inline constexpr Signs typeset{"−", "±"};

// With a space for each control character.
std::string without_controls(std::string_view cell);

// The shortest text that reads back to the same bits.
std::string exact_text(double value);

// To four digits, or to more where a standard error calls for them; "-" for NaN.
std::string number(double value, double error = 0);

// To two digits: "0.031", "310".
std::string standard_error(double error);

// "1.25 +/- 0.03", or the value alone where its error is not known.
std::string estimate(double value, double error, const Signs& signs);

// "91.9 %", with more decimals near 100.
std::string percent(double value);

// "2025-03-03 09:05:40" for a time that can be a clock's, in seconds since 1970; otherwise empty.
std::string date(double seconds);

// "2025-03-03" from days since 1970, and "09:05:40" from seconds.
std::string calendar_day(std::int64_t days);
std::string clock_time(std::int64_t seconds);

// "-0.5", or "-0.5 +/- 2j" for a complex pair.
std::string root(std::complex<double> value, const Signs& signs);

// "s^2 - 0.5 s + 2" from coefficients in rising powers.
std::string polynomial(std::span<const double> coefficients, const Signs& signs);

using Row = std::vector<std::string>;
using Table = std::vector<Row>;

std::string list(const Row& parts, std::string_view between = ", ");

// A line per row. Control characters in a cell become spaces.
std::string in_columns(const Table& table, std::string_view indent = "");
std::string tab_separated(const Table& table);

}  // namespace imrep::format
