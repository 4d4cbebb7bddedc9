#include "formatting.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

#include "imrep/imrep.h"
#include "io/text/messages.hpp"

namespace imrep::cli {
namespace {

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
