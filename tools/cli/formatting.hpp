// Numbers and tables for people to read.
#pragma once

#include <cstdint>
#include <string>

#include "base/format.hpp"

namespace imrep::cli {

inline std::string number_text(double value, double error = 0) {
  return format::number(value, error);
}

inline std::string percent_text(double percent) {
  return format::percent(percent);
}

const char* hold_name(std::int32_t hold);

using TextRows = format::Table;

// Lines of left-aligned columns, each behind the indent.
inline std::string aligned(const TextRows& rows, std::string_view indent = "  ") {
  return format::in_columns(rows, indent);
}

}  // namespace imrep::cli
