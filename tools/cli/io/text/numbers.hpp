// Numbers as people and their programs write them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "io/text/record.hpp"

namespace imrep::cli {

// The common case, fast: the end of the plain finite number at `first`, or nullptr.
const char* scan_number(const char* first, const char* last, char decimal, double& value);

// Also takes a plus sign, a typographic minus, grouped thousands and Fortran's D. May be Inf.
std::optional<double> parse_number(std::string_view cell, char decimal);

// Empty, NaN, #N/A and their kin.
bool is_missing(std::string_view cell);

// TRUE or off, as 1 or 0.
std::optional<double> parse_switch(std::string_view cell);

// What some cells say about their decimal mark. 0,5 settles it; 1,500 does not.
class DecimalEvidence {
 public:
  void add(std::string_view cell, std::int64_t line);
  void add(const DecimalEvidence& other);

  // '.' or ',', by these cells or else by those of the whole file.
  // Refuses where the file could be read both ways.
  char mark(const DecimalEvidence& file, char separator, const TextFormat& format) const;

  bool prefers_comma() const { return commas_ > points_; }
  bool has_marks() const { return points_ + commas_ > 0 || !open_cell_.empty(); }

  // A cell that is read as thousands only on the evidence of other columns; or empty.
  std::string_view doubtful_cell(char mark) const;

 private:
  std::int64_t points_ = 0;
  std::int64_t commas_ = 0;
  bool bare_hundreds_ = false;  // as 987, beside which 1.012 may well be a thousand and twelve
  std::string open_cell_;
  std::int64_t open_line_ = 0;
};

}  // namespace imrep::cli
