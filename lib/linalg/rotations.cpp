#include "linalg/rotations.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "linalg/lanes.hpp"

namespace imrep {
namespace {

// Vectors pass by reference, since their calling convention differs between instruction sets.
template <std::size_t Width>
using SweepLanes = typename LanesOfWidth<Width>::Type;

// One step of a sweep: x becomes the finished second member, and `carry` the first. The product
// with the carry is written first, so that it is the one that is fused with the sum.
template <class Value>
[[gnu::always_inline]] inline void sweep_step(const Rotation& rotation, Value& x, Value& carry) {
  const Value first = rotation.s * carry + rotation.c * x;
  x = rotation.c * carry - rotation.s * x;
  carry = first;
}

// Exchanges the odd runs of `Run` lanes in x with the even ones in y.
template <std::size_t Run, class Value, std::size_t... Lane>
[[gnu::always_inline]] inline void exchange_runs(Value& x, Value& y, std::index_sequence<Lane...>) {
  constexpr std::size_t width = sizeof...(Lane);
#if defined(__clang__)
  const Value even = __builtin_shufflevector(x, y, (Lane & Run ? Lane + width - Run : Lane)...);
  y = __builtin_shufflevector(x, y, (Lane & Run ? Lane + width : Lane + Run)...);
#else
  using Mask = decltype(x < y);
  const Value even = __builtin_shuffle(x, y, Mask{(Lane & Run ? Lane + width - Run : Lane)...});
  y = __builtin_shuffle(x, y, Mask{(Lane & Run ? Lane + width : Lane + Run)...});
#endif
  x = even;
}

// A square tile in registers, one row to a vector.
template <std::size_t Width>
struct RowTile {
  SweepLanes<Width> rows[Width];

  template <std::size_t Run = 1>
  [[gnu::always_inline]] void transpose() {
    if constexpr (Run < Width) {
#pragma GCC unroll 8
      for (std::size_t i = 0; i < Width; ++i) {
        if ((i & Run) == 0) {
          exchange_runs<Run>(rows[i], rows[i + Run], std::make_index_sequence<Width>());
        }
      }
      transpose<2 * Run>();
    }
  }

  [[gnu::always_inline]] void load(const double* a, std::size_t ld) {
#pragma GCC unroll 8
    for (std::size_t j = 0; j < Width; ++j) {
      SweepLanes<Width> column;
      std::memcpy(&column, a + j * ld, sizeof column);
      rows[j] = column;
    }
    transpose();
  }

  [[gnu::always_inline]] void store(double* a, std::size_t ld) {
    transpose();
#pragma GCC unroll 8
    for (std::size_t j = 0; j < Width; ++j) {
      const SweepLanes<Width> column = rows[j];
      std::memcpy(a + j * ld, &column, sizeof column);
    }
  }
};

// A sweep down a column is a recurrence, so the vectors run across Count * Width columns. Needs at
// least Width rows.
template <std::size_t Width, std::size_t Count>
[[gnu::always_inline]] inline void sweep_rows_of_panel(double* a, std::size_t rows, std::size_t ld,
                                                       const Rotation* sweep) {
  RowTile<Width> tiles[Count];
  SweepLanes<Width> carry[Count];
#pragma GCC unroll 4
  for (std::size_t k = 0; k < Count; ++k) {
    tiles[k].load(a + k * Width * ld + rows - Width, ld);
    carry[k] = tiles[k].rows[Width - 1];
  }
  std::size_t left = rows - 1;
  for (; left >= Width; left -= Width) {
#pragma GCC unroll 4
    for (std::size_t k = 0; k < Count; ++k) {
      tiles[k].load(a + k * Width * ld + left - Width, ld);
    }
#pragma GCC unroll 8
    for (std::size_t i = 1; i <= Width; ++i) {
#pragma GCC unroll 4
      for (std::size_t k = 0; k < Count; ++k) {
        sweep_step(sweep[left - i], tiles[k].rows[Width - i], carry[k]);
      }
    }
#pragma GCC unroll 4
    for (std::size_t k = 0; k < Count; ++k) {
      tiles[k].store(a + k * Width * ld + left - Width + 1, ld);
    }
  }
  // The top tile overlaps rows that are finished, and passes them through.
#pragma GCC unroll 4
  for (std::size_t k = 0; k < Count; ++k) {
    RowTile<Width>& tile = tiles[k];
    tile.load(a + k * Width * ld, ld);
#pragma GCC unroll 8
    for (std::size_t i = Width - 1; i > 0; --i) {
      if (i <= left) {
        tile.rows[i] = tile.rows[i - 1];
        sweep_step(sweep[i - 1], tile.rows[i], carry[k]);
      }
    }
    tile.rows[0] = carry[k];
    tile.store(a + k * Width * ld, ld);
  }
}

// Sweeps Count * Width rows, which stay in registers from one rotation to the next.
template <std::size_t Width, std::size_t Count>
[[gnu::always_inline]] inline void sweep_columns_of_strip(double* a, std::size_t columns,
                                                          std::size_t ld, const Rotation* sweep) {
  SweepLanes<Width> carry[Count];
#pragma GCC unroll 4
  for (std::size_t k = 0; k < Count; ++k) {
    SweepLanes<Width> x;
    std::memcpy(&x, a + (columns - 1) * ld + k * Width, sizeof x);
    carry[k] = x;
  }
  for (std::size_t j = columns - 1; j-- > 0;) {
    const Rotation rotation = sweep[j];
#pragma GCC unroll 4
    for (std::size_t k = 0; k < Count; ++k) {
      SweepLanes<Width> x;
      std::memcpy(&x, a + j * ld + k * Width, sizeof x);
      sweep_step(rotation, x, carry[k]);
      std::memcpy(a + (j + 1) * ld + k * Width, &x, sizeof x);
    }
  }
#pragma GCC unroll 4
  for (std::size_t k = 0; k < Count; ++k) {
    const SweepLanes<Width> x = carry[k];
    std::memcpy(a + k * Width, &x, sizeof x);
  }
}

enum class SweptSide { rows, columns };

// Takes as much of the block as fits Count vectors, and leaves the rest to fewer or shorter ones.
template <SweptSide Side, std::size_t Width, std::size_t Count = Side == SweptSide::rows ? 2 : 4>
[[gnu::always_inline]] inline void sweep_block(Block block, const Rotation* sweep) {
  constexpr std::size_t step = Width * Count;
  if constexpr (Side == SweptSide::rows) {
    for (; block.columns >= step && block.rows >= Width; block.columns -= step) {
      sweep_rows_of_panel<Width, Count>(block.first + (block.columns - step) * block.ld, block.rows,
                                        block.ld, sweep);
    }
  } else {
    for (; block.rows >= step; block.rows -= step, block.first += step) {
      sweep_columns_of_strip<Width, Count>(block.first, block.columns, block.ld, sweep);
    }
  }
  if constexpr (Count > 1) {
    sweep_block<Side, Width, 1>(block, sweep);
  } else if constexpr (Width > 1) {
    sweep_block<Side, Width / 2, 1>(block, sweep);
  }
}

template <std::size_t Width>
struct RowSweep {
  [[gnu::always_inline]] static void run(const Block* block, const Rotation* sweep) {
    sweep_block<SweptSide::rows, Width>(*block, sweep);
  }
};

template <std::size_t Width>
struct ColumnSweep {
  [[gnu::always_inline]] static void run(const Block* block, const Rotation* sweep) {
    sweep_block<SweptSide::columns, Width>(*block, sweep);
  }
};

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
    run_on_widest<RowSweep>(&block, sweep);
  }
}

void rotate_columns(const Block& block, const Rotation* sweep) {
  for (std::size_t end = block.columns; end > 1;) {
    const std::size_t first = end - std::min(end, rotation_panel + 1);
    const Block panel{block.first + first * block.ld, block.rows, end - first, block.ld};
    run_on_widest<ColumnSweep>(&panel, sweep + first);
    end = first + 1;
  }
}

}  // namespace imrep
