#include "linalg/rotations.hpp"

#include <algorithm>
#include <cstring>
#include <utility>
#include <vector>

#include "linalg/lanes.hpp"

namespace imrep {
namespace {

// Vectors pass by reference, since their calling convention differs between instruction sets.
template <std::size_t Width>
using SweepLanes = typename LanesOfWidth<Width>::Type;

// One step of a sweep, on x and then the carries: x becomes the finished last member, and the
// carries the others. The product with the carry is written first, so that it is the one that is
// fused with the sum.
template <class Value>
[[gnu::always_inline]] inline void sweep_step(const Rotation& rotation, Value& x,
                                              Value (&carry)[1]) {
  const Value first = rotation.s * carry[0] + rotation.c * x;
  x = rotation.c * carry[0] - rotation.s * x;
  carry[0] = first;
}

template <class Value>
[[gnu::always_inline]] inline void sweep_step(const Reflection& reflection, Value& x,
                                              Value (&carry)[2]) {
  reflection.apply(x, carry[0], carry[1]);
  const Value last = carry[1];
  carry[1] = carry[0];
  carry[0] = x;
  x = last;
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
// least Width rows, and Width of at least the reach.
template <std::size_t Width, std::size_t Count, class Step>
[[gnu::always_inline]] inline void sweep_rows_of_panel(double* a, std::size_t rows, std::size_t ld,
                                                       const Step* sweep) {
  constexpr std::size_t reach = Step::reach;
  RowTile<Width> tiles[Count];
  SweepLanes<Width> carry[Count][reach];
#pragma GCC unroll 4
  for (std::size_t k = 0; k < Count; ++k) {
    tiles[k].load(a + k * Width * ld + rows - Width, ld);
#pragma GCC unroll 2
    for (std::size_t i = 0; i < reach; ++i) {
      carry[k][i] = tiles[k].rows[Width - reach + i];
    }
  }
  std::size_t left = rows - reach;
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
      tiles[k].store(a + k * Width * ld + left - Width + reach, ld);
    }
  }
  // The top tile overlaps rows that are finished, and passes them through.
#pragma GCC unroll 4
  for (std::size_t k = 0; k < Count; ++k) {
    RowTile<Width>& tile = tiles[k];
    tile.load(a + k * Width * ld, ld);
#pragma GCC unroll 8
    for (std::size_t above = 2; above <= Width; ++above) {
      const std::size_t i = Width - above;
      if (i < left) {
        SweepLanes<Width> x = tile.rows[i];
        sweep_step(sweep[i], x, carry[k]);
        if (i + reach < Width) {
          tile.rows[i + reach] = x;
        } else {
          for (std::size_t j = 0; j < Width; ++j) {
            a[(k * Width + j) * ld + i + reach] = x[j];
          }
        }
      }
    }
#pragma GCC unroll 2
    for (std::size_t i = 0; i < reach; ++i) {
      tile.rows[i] = carry[k][i];
    }
    tile.store(a + k * Width * ld, ld);
  }
}

// Sweeps Count * Width rows, which stay in registers from one step to the next.
template <std::size_t Width, std::size_t Count, class Step>
[[gnu::always_inline]] inline void sweep_columns_of_strip(double* a, std::size_t columns,
                                                          std::size_t ld, const Step* sweep) {
  constexpr std::size_t reach = Step::reach;
  SweepLanes<Width> carry[Count][reach];
#pragma GCC unroll 8
  for (std::size_t k = 0; k < Count * reach; ++k) {
    carry[k / reach][k % reach] =
        load_lanes<Width>(a + (columns - reach + k % reach) * ld + k / reach * Width).lanes;
  }
#pragma GCC unroll 2  // so that two carries change places without a move
  for (std::size_t left = columns - reach; left > 0; --left) {
    const std::size_t j = left - 1;
    const Step step = sweep[j];
#pragma GCC unroll 4
    for (std::size_t k = 0; k < Count; ++k) {
      SweepLanes<Width> x = load_lanes<Width>(a + j * ld + k * Width).lanes;
      sweep_step(step, x, carry[k]);
      std::memcpy(a + (j + reach) * ld + k * Width, &x, sizeof x);
    }
  }
#pragma GCC unroll 8
  for (std::size_t k = 0; k < Count * reach; ++k) {
    const SweepLanes<Width> x = carry[k / reach][k % reach];
    std::memcpy(a + k % reach * ld + k / reach * Width, &x, sizeof x);
  }
}

enum class SweptSide { rows, columns };

// Takes as much of the block as fits Count vectors, and leaves the rest to fewer or shorter ones.
template <SweptSide Side, std::size_t Width, std::size_t Count, class Step>
[[gnu::always_inline]] inline void sweep_block(Block block, const Step* sweep) {
  constexpr std::size_t taken = Width * Count;
  if constexpr (Side == SweptSide::columns) {
    for (; block.rows >= taken; block.rows -= taken, block.first += taken) {
      sweep_columns_of_strip<Width, Count>(block.first, block.columns, block.ld, sweep);
    }
  } else if constexpr (Width == 1) {
    for (std::size_t j = 0; j < block.columns; ++j) {
      sweep_columns_of_strip<1, 1>(block.first + j * block.ld, block.rows, 1, sweep);
    }
  } else {
    for (; block.columns >= taken && block.rows >= Width; block.columns -= taken) {
      sweep_rows_of_panel<Width, Count>(block.first + (block.columns - taken) * block.ld,
                                        block.rows, block.ld, sweep);
    }
  }
  if constexpr (Count > 1) {
    sweep_block<Side, Width, Count / 2>(block, sweep);
  } else if constexpr (Width > 1) {
    sweep_block<Side, Width / 2, 1>(block, sweep);
  }
}

template <std::size_t Width>
struct RowSweep {
  template <class Step>
  [[gnu::always_inline]] static void run(const Block* block, const Step* sweep) {
    sweep_block<SweptSide::rows, Width, 2>(*block, sweep);
  }
};

template <std::size_t Width>
struct ColumnSweep {
  template <class Step>
  [[gnu::always_inline]] static void run(const Block* block, const Step* sweep) {
    sweep_block<SweptSide::columns, Width, 4>(*block, sweep);
  }
};

template <class Step>
void sweep_rows(const Block& block, const Step* sweep) {
  if (block.rows > Step::reach) {
    run_on_widest<RowSweep>(&block, sweep);
  }
}

template <class Step>
void sweep_columns(const Block& block, const Step* sweep) {
  for (std::size_t end = block.columns; end > Step::reach;) {
    const std::size_t first = end - std::min(end, rotation_panel + Step::reach);
    const Block panel{block.first + first * block.ld, block.rows, end - first, block.ld};
    run_on_widest<ColumnSweep>(&panel, sweep + first);
    end = first + Step::reach;
  }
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

// Two sweeps of rotations do that stably, whatever the rank. Their steps are regrouped: each pair
// is a reflection followed by a turn of the two carries, which is passed on and never applied.
void sweep_into_first_two(double* x, double* y, std::size_t size, Reflection* sweep) {
  std::vector<Rotation> first(size - 1);
  std::vector<Rotation> second(size - 2);
  sweep_into_first(x, size, first.data());
  rotate_rows({y, size, 1, size}, first.data());
  sweep_into_first(y + 1, size - 1, second.data());
  // Row i gives entry i after the rotations from the entries before the reflection.
  const Rotation last = first.back();
  double turn[3][3] = {{last.c, last.s, 0}, {-last.s, last.c, 0}, {}};
  for (std::size_t i = size - 2; i-- > 0;) {
    double pair[3][3] = {{1, 0, 0}, {0, turn[0][0], turn[0][1]}, {0, turn[1][0], turn[1][1]}};
#pragma GCC unroll 3
    for (std::size_t j = 0; j < 3; ++j) {
      first[i].apply(pair[0][j], pair[1][j]);
      second[i].apply(pair[1][j], pair[2][j]);
    }
    const Reflection reflection = reflect_into_last(pair[2][0], pair[2][1], pair[2][2]);
    reflection.apply(pair[0][0], pair[0][1], pair[0][2]);
    reflection.apply(pair[1][0], pair[1][1], pair[1][2]);
    std::memcpy(turn, pair, sizeof turn);
    sweep[i] = reflection;
  }
}

void rotate_rows(const Block& block, const Rotation* sweep) {
  sweep_rows(block, sweep);
}

void rotate_rows(const Block& block, const Reflection* sweep) {
  sweep_rows(block, sweep);
}

void rotate_columns(const Block& block, const Rotation* sweep) {
  sweep_columns(block, sweep);
}

void rotate_columns(const Block& block, const Reflection* sweep) {
  sweep_columns(block, sweep);
}

}  // namespace imrep
