// Numbers and tables for people to read.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace imrep::cli {

// To four digits, or to more where a standard error calls for them; "-" for NaN.
std::string number_text(double value, double error = 0);

// "91.9 %", with more decimals near 100.
std::string percent_text(double percent);

const char* hold_name(std::int32_t hold);

using TextRows = std::vector<std::vector<std::string>>;

// Lines of left-aligned columns, each behind the indent.
std::string aligned(const TextRows& rows, const std::string& indent = "  ");

}  // namespace imrep::cli
