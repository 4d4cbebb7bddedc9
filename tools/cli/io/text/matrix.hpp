#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace imrep::cli {

// Column-major, as the library takes it: pass data() and ld().
struct Matrix {
  Matrix() = default;
  Matrix(std::int64_t row_count, std::int64_t column_count)
      : rows(row_count), columns(column_count), values(row_count * column_count) {}

  double& operator()(std::int64_t i, std::int64_t j) { return values[i + j * rows]; }
  double operator()(std::int64_t i, std::int64_t j) const { return values[i + j * rows]; }
  double* data() { return values.data(); }
  const double* data() const { return values.data(); }
  double* column(std::int64_t j) { return data() + j * rows; }
  const double* column(std::int64_t j) const { return data() + j * rows; }
  std::int64_t ld() const { return std::max<std::int64_t>(rows, 1); }

  std::int64_t rows = 0;
  std::int64_t columns = 0;
  std::vector<double> values;
};

}  // namespace imrep::cli
