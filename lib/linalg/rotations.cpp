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

[[gnu::always_inline]] inline void transpose_quads(Quad (&x)[quad_size]) {
  const Quad even_top{x[0][0], x[1][0], x[0][2], x[1][2]};
  const Quad odd_top{x[0][1], x[1][1], x[0][3], x[1][3]};
  const Quad even_bottom{x[2][0], x[3][0], x[2][2], x[3][2]};
  const Quad odd_bottom{x[2][1], x[3][1], x[2][3], x[3][3]};
  x[0] = Quad{even_top[0], even_top[1], even_bottom[0], even_bottom[1]};
  x[1] = Quad{odd_top[0], odd_top[1], odd_bottom[0], odd_bottom[1]};
  x[2] = Quad{even_top[2], even_top[3], even_bottom[2], even_bottom[3]};
  x[3] = Quad{odd_top[2], odd_top[3], odd_bottom[2], odd_bottom[3]};
}

// One step of a sweep: x becomes the finished second member, and `carry` the first.
template <class Value>
[[gnu::always_inline]] inline void sweep_step(const Rotation& rotation, Value& x, Value& carry) {
  const Value kept = rotation.c * x;
  x = rotation.c * carry - rotation.s * x;
  carry = rotation.s * carry + kept;
}

// A sweep down a column is a recurrence, so the vectors run across columns: tiles of four rows
// are transposed in registers.
template <std::size_t Quads>
[[gnu::always_inline]] inline void sweep_rows_of_panel(double* a, std::size_t rows, std::size_t ld,
                                                       const Rotation* sweep) {
  Quad carry[Quads];
  std::size_t i = rows - 1;
#pragma GCC unroll 4
  for (std::size_t k = 0; k < Quads; ++k) {
    const double* last = a + k * quad_size * ld + i;
    carry[k] = Quad{last[0], last[ld], last[2 * ld], last[3 * ld]};
  }
  for (; i >= quad_size; i -= quad_size) {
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
        sweep_step(sweep[i - j], x[quad_size - j], carry[k]);
      }
      transpose_quads(x);
#pragma GCC unroll 4
      for (std::size_t j = 0; j < quad_size; ++j) {
        store_quad(x[j], tile + j * ld + 1);
      }
    }
  }
  double rest[Quads * quad_size];
  std::memcpy(rest, carry, sizeof rest);
  for (std::size_t j = 0; j < Quads * quad_size; ++j) {
    double* column = a + j * ld;
    column[i] = rest[j];
    for (std::size_t k = i; k-- > 0;) {
      sweep[k].apply(column[k], column[k + 1]);
    }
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
