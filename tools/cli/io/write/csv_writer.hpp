#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/text/matrix.hpp"

namespace imrep::cli {

// Collects columns, which it does not copy, and writes them. Numbers read back to the same bits,
// NaN is written as such, and a spreadsheet takes no name for a formula.
class CsvWriter {
 public:
  explicit CsvWriter(std::int64_t rows) : rows_(rows) {}

  CsvWriter& add(const std::string& name, const double* values);
  CsvWriter& add(const std::vector<std::string>& names, const Matrix& values);

  void write(const std::string& path) const;

 private:
  std::int64_t rows_;
  std::vector<std::string> names_;
  std::vector<const double*> columns_;
};

}  // namespace imrep::cli
