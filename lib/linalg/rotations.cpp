#include "linalg/rotations.hpp"

#include <algorithm>
#include <cstring>

namespace imrep {
namespace {

// The kernels are written once on the compiler's vector type, and inlined into a portable and an
// AVX2 entry point. Vectors pass by reference, since their calling convention differs between the
// two.
using Quad = double __attribute__((vector_size(32)));
constexpr std::size_t quad_size = 4;

[[gnu::always_inline]] inline void load_quad(Quad& quad, const double* source) {
  std::memcpy(&quad, source, sizeof quad);
}

[[gnu::always_inline]] inline void store_quad(const Quad& quad, double* target) {
  std::memcpy(target, &quad, sizeof quad);
}

[[gnu::always_inline]] inline void gather_quad(Quad& quad, const double* row, std::size_t ld) {
  quad = Quad{row[0], row[ld], row[2 * ld], row[3 * ld]};
}

[[gnu::always_inline]] inline void scatter_quad(const Quad& quad, double* row, std::size_t ld) {
  row[0] = quad[0];
  row[ld] = quad[1];
  row[2 * ld] = quad[2];
  row[3 * ld] = quad[3];
}

template <int... Lanes>
[[gnu::always_inline]] inline void pick_lanes(Quad& picked, const Quad& x, const Quad& y) {
#if defined(__clang__)
  picked = __builtin_shufflevector(x, y, Lanes...);
#else
  picked = __builtin_shuffle(x, y, decltype(x < y){Lanes...});
#endif
}

[[gnu::always_inline]] inline void transpose_quads(Quad (&x)[quad_size]) {
  Quad pairs[quad_size];
  pick_lanes<0, 4, 2, 6>(pairs[0], x[0], x[1]);
  pick_lanes<1, 5, 3, 7>(pairs[1], x[0], x[1]);
  pick_lanes<0, 4, 2, 6>(pairs[2], x[2], x[3]);
  pick_lanes<1, 5, 3, 7>(pairs[3], x[2], x[3]);
  pick_lanes<0, 1, 4, 5>(x[0], pairs[0], pairs[2]);
  pick_lanes<0, 1, 4, 5>(x[1], pairs[1], pairs[3]);
  pick_lanes<2, 3, 6, 7>(x[2], pairs[0], pairs[2]);
  pick_lanes<2, 3, 6, 7>(x[3], pairs[1], pairs[3]);
}

// One step of a sweep: x becomes the finished second member, and `carry` the first. The product
// with the carry is written first, so that it is the one that is fused with the sum.
template <class Value>
[[gnu::always_inline]] inline void sweep_step(const Rotation& rotation, Value& x, Value& carry) {
  const Value first = rotation.s * carry + rotation.c * x;
  x = rotation.c * carry - rotation.s * x;
  carry = first;
}

// A sweep down a column is a recurrence, so the vectors run across columns: tiles of four rows
// are transposed in registers.
template <std::size_t Quads>
[[gnu::always_inline]] inline void sweep_rows_of_panel(double* a, std::size_t rows, std::size_t ld,
                                                       const Rotation* sweep) {
  Quad carry[Quads]{};
  std::size_t i = rows - 1;
#pragma GCC unroll 4
  for (std::size_t k = 0; k < Quads; ++k) {
    gather_quad(carry[k], a + k * quad_size * ld + i, ld);
  }
  for (; i >= quad_size; i -= quad_size) {
    // Copies, since the stores might otherwise alias them.
    const Rotation rotations[quad_size]{sweep[i - 4], sweep[i - 3], sweep[i - 2], sweep[i - 1]};
#pragma GCC unroll 4
    for (std::size_t k = 0; k < Quads; ++k) {
      double* tile = a + k * quad_size * ld + i - quad_size;
      Quad x[quad_size];
#pragma GCC unroll 4
      for (std::size_t j = 0; j < quad_size; ++j) {
        load_quad(x[j], tile + j * ld);
      }
      transpose_quads(x);
#pragma GCC unroll 4
      for (std::size_t j = 1; j <= quad_size; ++j) {
        sweep_step(rotations[quad_size - j], x[quad_size - j], carry[k]);
      }
      transpose_quads(x);
#pragma GCC unroll 4
      for (std::size_t j = 0; j < quad_size; ++j) {
        store_quad(x[j], tile + j * ld + 1);
      }
    }
  }
#pragma GCC unroll 4
  for (std::size_t k = 0; k < Quads; ++k) {
    double* top = a + k * quad_size * ld;
    for (std::size_t row = i; row-- > 0;) {
      Quad x;
      gather_quad(x, top + row, ld);
      sweep_step(sweep[row], x, carry[k]);
      scatter_quad(x, top + row + 1, ld);
    }
    scatter_quad(carry[k], top, ld);
  }
}

[[gnu::always_inline]] inline void sweep_rows(const Block& block, const Rotation* sweep) {
  std::size_t j = 0;
  for (; j + rotation_panel <= block.columns; j += rotation_panel) {
    sweep_rows_of_panel<rotation_panel / quad_size>(block.first + j * block.ld, block.rows,
                                                    block.ld, sweep);
  }
  for (; j + quad_size <= block.columns; j += quad_size) {
    sweep_rows_of_panel<1>(block.first + j * block.ld, block.rows, block.ld, sweep);
  }
  for (; j < block.columns; ++j) {
    double* column = block.first + j * block.ld;
    double carry = column[block.rows - 1];
    for (std::size_t i = block.rows - 1; i-- > 0;) {
      double x = column[i];
      sweep_step(sweep[i], x, carry);
      column[i + 1] = x;
    }
    column[0] = carry;
  }
}

// Sweeps `Count` values of each column, which stay in registers from one rotation to the next.
template <class Value, std::size_t Count>
[[gnu::always_inline]] inline void sweep_columns_of_strip(double* a, std::size_t columns,
                                                          std::size_t ld, const Rotation* sweep) {
  constexpr std::size_t lanes = sizeof(Value) / sizeof(sweep->c);
  Value carry[Count];
#pragma GCC unroll 4
  for (std::size_t k = 0; k < Count; ++k) {
    std::memcpy(&carry[k], a + (columns - 1) * ld + k * lanes, sizeof(Value));
  }
  for (std::size_t j = columns - 1; j-- > 0;) {
    const Rotation rotation = sweep[j];
#pragma GCC unroll 4
    for (std::size_t k = 0; k < Count; ++k) {
      Value x;
      std::memcpy(&x, a + j * ld + k * lanes, sizeof x);
      sweep_step(rotation, x, carry[k]);
      std::memcpy(a + (j + 1) * ld + k * lanes, &x, sizeof x);
    }
  }
#pragma GCC unroll 4
  for (std::size_t k = 0; k < Count; ++k) {
    std::memcpy(a + k * lanes, &carry[k], sizeof(Value));
  }
}

[[gnu::always_inline]] inline void sweep_columns(const Block& block, const Rotation* sweep) {
  constexpr std::size_t strip = 4;
  for (std::size_t last = block.columns - 1; last > 0;) {
    const std::size_t first = last - std::min(last, rotation_panel);
    const std::size_t columns = last - first + 1;
    double* panel = block.first + first * block.ld;
    std::size_t i = 0;
    for (; i + strip * quad_size <= block.rows; i += strip * quad_size) {
      sweep_columns_of_strip<Quad, strip>(panel + i, columns, block.ld, sweep + first);
    }
    for (; i + quad_size <= block.rows; i += quad_size) {
      sweep_columns_of_strip<Quad, 1>(panel + i, columns, block.ld, sweep + first);
    }
    for (; i < block.rows; ++i) {
      sweep_columns_of_strip<double, 1>(panel + i, columns, block.ld, sweep + first);
    }
    last = first;
  }
}

using SweepKernel = void(const Block&, const Rotation*);

#if defined(__x86_64__)
template <SweepKernel Kernel>
[[gnu::target("avx2,fma")]] void sweep_with_avx2(const Block& block, const Rotation* sweep) {
  Kernel(block, sweep);
}
#endif

// Dispatch is by hand, since the resolvers of target_clones run before a sanitizer is ready.
template <SweepKernel Kernel>
void dispatch_sweep(const Block& block, const Rotation* sweep) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    sweep_with_avx2<Kernel>(block, sweep);
    return;
  }
#endif
  Kernel(block, sweep);
}

}  // namespace

void sweep_into_first(double* x, std::size_t size, Rotation* sweep) {
  // With a running sum of squares, no square root has to wait for the one before.
  double square = x[size - 1] * x[size - 1];
  for (std::size_t i = size - 1; i-- > 0;) {
    square += x[i] * x[i];
    sweep[i] = annihilate(x[i], x[i + 1], square);
  }
}

void rotate_rows(const Block& block, const Rotation* sweep) {
  if (block.rows > 1) {
    dispatch_sweep<sweep_rows>(block, sweep);
  }
}

void rotate_columns(const Block& block, const Rotation* sweep) {
  if (block.columns > 1) {
    dispatch_sweep<sweep_columns>(block, sweep);
  }
}

}  // namespace imrep
