// The inner loops of the Gramian, in the widest vector instructions that the processor has.
// Their operands are too thin for BLAS: overlapping windows are not a matrix that it accepts.
#pragma once

#include <cstddef>

#include "linalg/aligned_buffer.hpp"

namespace imrep {

// Lengths marked "padded" must be multiples of kernel_padding; pad with zeros.

// out[j + k * out_stride] = sum over i of taps[i + k * length] * signal[i + j * stride]
struct SlidingProducts {
  const double* signal;
  std::size_t stride;
  std::size_t windows;
  const double* taps;
  std::size_t length;  // padded
  std::size_t filters;
  double* out;
  std::size_t out_stride;
};
void sliding_products(const SlidingProducts& task);

// Replaces the upper triangular R by the triangular factor of [R; block], with Householder
// reflections that keep the diagonal non-negative. The block is overwritten.
struct RowUpdate {
  double* factor;
  std::size_t columns;
  double* block;
  std::size_t rows;  // padded
  std::size_t block_stride;
};
void absorb_rows(const RowUpdate& task);

// NaN or Inf exactly where a value is, or where the sum overflows.
double sum_of_squares(const double* values, std::size_t count);

}  // namespace imrep
