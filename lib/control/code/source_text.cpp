#include "control/code/source_text.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "base/error.hpp"
#include "control/code/device_texts.hpp"

namespace imrep {
namespace {

bool is_control_byte(char byte) {
  return static_cast<unsigned char>(byte) < ' ' || byte == '\x7F';
}

bool is_ascii_letter(char byte) {
  return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
}

std::string array_in_c(std::string_view type, const std::string& name,
                       const std::vector<std::string>& cells) {
  constexpr std::size_t width = 98;
  std::string source = text("static const ", type, " ", name, "[] = {");
  std::size_t column = width;
  for (const std::string& cell : cells) {
    if (column + cell.size() > width) {
      source += "\n   ";
      column = 3;
    }
    source += text(" ", cell, ",");
    column += cell.size() + 2;
  }
  source.back() = '}';
  return source + ";\n";
}

// So that a limit in single precision is not past the one that was stated.
double rounded_inwards(double value, std::string_view name) {
  const double side = name == "least" ? 1 : name == "most" ? -1 : 0;
  if (side == 0 || !(std::abs(value) < std::numeric_limits<float>::max())) {
    return value;
  }
  const auto single = static_cast<float>(value);
  const auto inside = static_cast<float>(side * arma::datum::inf);
  return (single - value) * side < 0 ? std::nextafter(single, inside) : single;
}

// After a header comes its source, if it has one.
void append_device_file(const std::string& name, std::set<std::string>& seen, std::string& source) {
  constexpr std::string_view include = "#include \"";
  if (!seen.insert(name).second) {
    return;
  }
  std::string own;
  for (std::string_view rest = device_text(name); !rest.empty();) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    const bool spare_blank = line.empty() && (own.empty() || own.ends_with("\n\n"));
    if (line.starts_with(include)) {
      append_device_file(std::string(line.substr(include.size(), line.size() - include.size() - 1)),
                         seen, source);
    } else if (line != "#pragma once" && !spare_blank) {
      own += text(line, "\n");
    }
  }
  source += own.empty() ? "" : own + "\n";
  if (name.ends_with(".h")) {
    append_device_file(name.substr(0, name.size() - 1) + "c", seen, source);
  }
}

}  // namespace

// Structured Text allows no two underscores in a row, and none at the end.
std::string identifier_for(std::string_view name) {
  require(!name.empty() && name.find_first_of("\"'\\/*?") == std::string_view::npos &&
              std::ranges::none_of(name, is_control_byte),
          Status::invalid_argument,
          "the name of the code is empty, or has a quote, a slash, *, ? or a control character");
  std::string identifier;
  bool gap = false;
  for (const char byte : name) {
    const bool kept = is_ascii_letter(byte) || (byte >= '0' && byte <= '9');
    if (kept) {
      identifier += gap && !identifier.empty() ? std::string{'_', byte} : std::string{byte};
    }
    gap = !kept;
  }
  return identifier.empty()               ? "loop"
         : is_ascii_letter(identifier[0]) ? identifier
                                          : "loop_" + identifier;
}

std::string literal_of(double value, const CodeRequest& request) {
  using Single = std::numeric_limits<float>;
  const bool in_c = request.language == Language::c;
  if (std::isinf(value)) {
    return text(value < 0 ? "-" : "", in_c ? "(Real)INFINITY" : "1.0E30");
  }
  require(!request.single || std::abs(value) < Single::max(), Status::limit_exceeded,
          "the controller has the number ", value, ", too large for float; choose double");
  const double least = request.single ? Single::min() : std::numeric_limits<double>::min();
  std::string digits = to_text(std::abs(value) < least ? 0 : value, request.single ? 9 : 17);
  if (digits.find('.') == std::string::npos) {
    digits.insert(std::min(digits.find('e'), digits.size()), ".0");
  }
  std::ranges::replace(digits, 'e', 'E');
  return digits + (in_c && request.single ? "F" : "");
}

// U+2000 to U+207F hold the marks that break lines or turn the direction of text.
std::string quoted_for_comment(std::string_view words) {
  constexpr std::string_view opening = "*/(?";
  constexpr std::string_view closing = "*/)?";
  std::string safe = "\"";
  for (std::size_t k = 0; k < words.size(); ++k) {
    const bool mark =
        words.substr(k).starts_with("\xE2\x80") || words.substr(k).starts_with("\xE2\x81");
    if (opening.find(safe.back()) != std::string_view::npos &&
        closing.find(words[k]) != std::string_view::npos) {
      safe += ' ';
    }
    safe += mark || is_control_byte(words[k]) ? ' ' : words[k];
    k += mark ? 2 : 0;
  }
  return safe + '"';
}

std::string tables_in_c(const DeviceTables& tables, std::string_view type,
                        const CodeRequest& request) {
  std::string arrays;
  std::string members;
  for (const DeviceTables::Entry& entry : tables.entries()) {
    std::vector<std::string> cells;
    cells.reserve(entry.reals.size() + entry.integers.size());
    for (const double value : entry.reals) {
      cells.push_back(
          literal_of(request.single ? rounded_inwards(value, entry.name) : value, request));
    }
    for (const device::Index value : entry.integers) {
      cells.push_back(to_text(value));
    }
    if (cells.empty()) {
      continue;
    }
    std::string array = text("design_", entry.name, "_table");
    std::ranges::replace(array, '.', '_');
    if (entry.is_array) {
      arrays += array_in_c(entry.reals.empty() ? "Index" : "Real", array, cells);
    }
    members += text("    .", entry.name, " = ", entry.is_array ? array : cells[0], ",\n");
  }
  return text(arrays, arrays.empty() ? "" : "\n", "static const ", type, " design = {\n", members,
              "};\n");
}

std::string device_source(std::string_view name) {
  std::set<std::string> seen{"flags.h"};  // which the interface has
  std::string source;
  append_device_file(std::string(name), seen, source);
  return source;
}

std::string filled_template(std::string_view name, const Substitutes& substitutes) {
  std::string result;
  bool is_key = false;
  for (std::string_view rest = device_text(name); !rest.empty(); is_key = !is_key) {
    const std::string_view part = rest.substr(0, rest.find('@'));
    rest.remove_prefix(std::min(part.size() + 1, rest.size()));
    result += is_key ? std::string_view(substitutes.at(std::string(part))) : part;
  }
  return result;
}

}  // namespace imrep
