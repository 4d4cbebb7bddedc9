// Gram matrices of tall, thin blocks. BLAS spends longer packing such operands than multiplying
// them.
#pragma once

#include <cstddef>
#include <span>

namespace imrep {

// A block stored row by row. The stride is a whole number of cache lines.
struct RowBlock {
  double* data;
  std::size_t rows;
  std::size_t stride;

  double* row(std::size_t k) const { return data + k * stride; }
};

// The number of columns without those at the end that are zero, or too small to be squared.
std::size_t nonzero_width(std::span<const double* const> columns, std::size_t rows);

// Fills the start of each row from columns, which make up a whole number of cache lines.
void gather_columns(std::span<const double* const> columns, RowBlock target);

// Adds x' x to the upper triangle of `gram`, of order `stride`, where x is the first `width`
// columns. The rest of the last cache line that they reach into must be zero. Entries below the
// diagonal are left undefined.
void add_row_products(RowBlock block, std::size_t width, double* gram);

}  // namespace imrep
