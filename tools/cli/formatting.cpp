#include "formatting.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

#include "imrep/imrep.h"
#include "io/text/messages.hpp"

namespace imrep::cli {
namespace {

std::string signed_text(double value, double error, const Typography& style) {
  return text(value < 0 ? style.minus : "", number_text(std::abs(value), error));
}

// In characters rather than bytes.
std::size_t shown_width(const std::string& words) {
  return std::count_if(words.begin(), words.end(), [](char c) { return (c & 0xC0) != 0x80; });
}

}  // namespace

std::string number_text(double value, double error) {
  if (std::isnan(value)) {
    return "-";
  }
  const double resolved =
      std::floor(std::log10(std::abs(value))) - std::floor(std::log10(error)) + 1;
  const double whole = std::abs(value) < 1e6 ? std::log10(std::abs(value) + 1) + 1 : 0;
  return to_text(value, static_cast<int>(std::clamp(
                            std::max(std::isfinite(resolved) ? resolved : 0, whole), 4.0, 7.0)));
}

std::string error_text(double error) {
  if (error >= 99.5 && error < 1e6) {
    const double unit = std::pow(10.0, std::floor(std::log10(error)) - 1);
    return to_text(unit * std::round(error / unit));
  }
  return to_text(error, 2);
}

std::string estimate_text(double value, double error, const Typography& style) {
  const std::string number = signed_text(value, error, style);
  return error > 0 && std::isfinite(value)
             ? text(number, " ", style.plus_minus, " ", error_text(error))
             : number;
}

std::string percent_text(double percent) {
  if (std::isnan(percent)) {
    return "-";
  }
  if (percent < -1e4) {
    return to_text(percent, 3) + " %";
  }
  std::array<char, 32> digits{};
  std::snprintf(digits.data(), digits.size(), "%.*f %%",
                percent > 99.9 ? 3
                : percent > 99 ? 2
                               : 1,
                percent);
  return digits.data();
}

std::string root_text(std::complex<double> root, const Typography& style) {
  const std::string real = signed_text(root.real(), 0, style);
  return root.imag() == 0
             ? real
             : text(real, " ", style.plus_minus, " ", number_text(std::abs(root.imag())), "j");
}

std::string polynomial_text(const std::vector<double>& coefficients, const Typography& style) {
  std::string sum;
  for (std::size_t power = coefficients.size(); power-- > 0;) {
    const double coefficient = coefficients[power];
    if (coefficient == 0) {
      continue;
    }
    const char* sign = coefficient < 0 ? style.minus : "+";
    sum += !sum.empty() ? text(" ", sign, " ") : coefficient < 0 ? sign : "";
    const std::string size = number_text(std::abs(coefficient));
    sum += power == 0 ? size : size == "1" ? "s" : size + " s";
    sum += power > 1 ? text(style.before_power, power, style.after_power) : "";
  }
  return sum.empty() ? "0" : sum;
}

const char* hold_name(std::int32_t hold) {
  return hold == IMREP_HOLD_ZOH ? "zoh" : hold == IMREP_HOLD_FOH ? "foh" : "spline";
}

std::string aligned(const TextRows& rows, const std::string& indent) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t j = 0; j + 1 < row.size(); ++j) {
      widths[j] = std::max(widths[j], shown_width(row[j]));
    }
  }
  std::string lines;
  for (const auto& row : rows) {
    std::string line = indent;
    for (std::size_t j = 0; j < row.size(); ++j) {
      line += printable(row[j]);
      line.append(j + 1 < row.size() && widths[j] > 0 ? widths[j] - shown_width(row[j]) + 3 : 0,
                  ' ');
    }
    lines += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
  }
  return lines;
}

}  // namespace imrep::cli
