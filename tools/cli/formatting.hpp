// Numbers, polynomials and tables for people to read.
#pragma once

#include <complex>
#include <cstdint>
#include <string>
#include <vector>

namespace imrep::cli {

// How a medium writes what plain digits cannot.
struct Typography {
  const char* minus = "-";
  const char* plus_minus = "+/-";
  const char* before_power = "^";
  const char* after_power = "";
};

// To four digits, or to more where a standard error calls for them; "-" for NaN.
std::string number_text(double value, double error = 0);

// To two digits: "0.031", "310".
std::string error_text(double error);

// "1.25 +/- 0.03", or the value alone where its error is not known.
std::string estimate_text(double value, double error, const Typography& style = {});

// "91.9 %", with more decimals near 100.
std::string percent_text(double percent);

// "-0.5", or "-0.5 +/- 2j" for a complex pair.
std::string root_text(std::complex<double> root, const Typography& style = {});

// "s^2 - 0.5 s + 2" from coefficients in rising powers.
std::string polynomial_text(const std::vector<double>& coefficients, const Typography& style = {});

const char* hold_name(std::int32_t hold);

using TextRows = std::vector<std::vector<std::string>>;

// Lines of left-aligned columns, each behind the indent.
std::string aligned(const TextRows& rows, const std::string& indent = "  ");

}  // namespace imrep::cli
