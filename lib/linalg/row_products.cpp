#include "linalg/row_products.hpp"

#include <algorithm>

#include "linalg/aligned_buffer.hpp"
#include "linalg/lanes.hpp"

namespace imrep {
namespace {

using std::size_t;

template <size_t Width>
struct RowLoops {
  using Lanes = typename LanesOfWidth<Width>::Type;

  // The sums of a tile must fit in the registers.
  static constexpr size_t tile_columns = 4;
  static constexpr size_t most_vectors = Width == 8 ? 6 : 3;

  // Swaps the off-diagonal blocks of that size, then those within the blocks.
  template <size_t Size = Width / 2>
  [[gnu::always_inline]] static void transpose(Lanes (&square)[Width]) {
    constexpr auto upper = [](size_t i) { return (i & Size) != 0 ? Width + i - Size : i; };
    constexpr auto lower = [](size_t i) { return (i & Size) != 0 ? Width + i : i + Size; };
#pragma GCC unroll 8
    for (size_t i = 0; i < Width; ++i) {
      if ((i & Size) == 0) {
        const Lanes kept = picked_lanes<Width>(square[i], square[i + Size], upper).lanes;
        square[i + Size] = picked_lanes<Width>(square[i], square[i + Size], lower).lanes;
        square[i] = kept;
      }
    }
    if constexpr (Size > 1) {
      transpose<Size / 2>(square);
    }
  }

  // Whether it is zero.
  [[gnu::always_inline]] static bool run(const double* column, size_t rows) {
    constexpr size_t group = 5;
    size_t k = 0;
    for (; k + group * Width <= rows; k += group * Width) {
      Lanes squares{};
#pragma GCC unroll 5
      for (size_t i = 0; i < group; ++i) {
        const Lanes entries = load_lanes<Width>(column + k + i * Width).lanes;
        squares += entries * entries;
      }
      if (sum_of_lanes<Width>(squares) != 0) {
        return false;
      }
    }
    return std::all_of(column + k, column + rows, [](double entry) { return entry == 0; });
  }

  [[gnu::always_inline]] static void run(std::span<const double* const> columns, RowBlock target) {
    for (size_t left = 0; left < columns.size(); left += Width) {
      const double* sources[Width];
      std::copy_n(&columns[left], Width, sources);
      size_t k = 0;
      for (; k + Width <= target.rows; k += Width) {
        Lanes square[Width];
#pragma GCC unroll 8
        for (size_t j = 0; j < Width; ++j) {
          square[j] = load_lanes<Width>(sources[j] + k).lanes;
        }
        transpose(square);
#pragma GCC unroll 8
        for (size_t i = 0; i < Width; ++i) {
          store_lanes<Width>(square[i], target.row(k + i) + left);
        }
      }
      for (; k < target.rows; ++k) {
        std::transform(sources, sources + Width, target.row(k) + left,
                       [=](const double* source) { return source[k]; });
      }
    }
  }

  template <size_t Vectors = 1>
  [[gnu::always_inline]] static void tile(RowBlock block, size_t vectors, size_t top, size_t left,
                                          double* gram) {
    if constexpr (Vectors < most_vectors) {
      if (vectors > Vectors) {
        return tile<Vectors + 1>(block, vectors, top, left, gram);
      }
    }
    // So few sums would each wait for their last addition.
    constexpr size_t copies = Vectors == 1 ? 2 : 1;
    constexpr size_t size = Vectors * tile_columns;
    Lanes sums[copies * size] = {};
    const double* vertical = block.data + top;
    const double* horizontal = block.data + left;
    for (size_t k = 0; k < block.rows; k += copies) {
#pragma GCC unroll 2
      for (size_t copy = 0; copy < copies; ++copy) {
        if (copy == 0 || k + copy < block.rows) {
#pragma GCC unroll 24
          for (size_t e = 0; e < size; ++e) {
            sums[copy * size + e] +=
                load_lanes<Width>(vertical + e % Vectors * Width).lanes * horizontal[e / Vectors];
          }
          vertical += block.stride;
          horizontal += block.stride;
        }
      }
    }
#pragma GCC unroll 24
    for (size_t e = 0; e < size; ++e) {
      double* entries = gram + top + e % Vectors * Width + (left + e / Vectors) * block.stride;
      const Lanes sum = copies == 1 ? sums[e] : sums[e] + sums[(copies - 1) * size + e];
      store_lanes<Width>(load_lanes<Width>(entries).lanes + sum, entries);
    }
  }

  [[gnu::always_inline]] static void run(RowBlock block, size_t width, double* gram) {
    const size_t cached_rows = 3840 / std::clamp<size_t>(padded_length(width), 8, 48);
    for (size_t first = 0; first < block.rows; first += cached_rows) {
      const RowBlock part{block.row(first), std::min(cached_rows, block.rows - first),
                          block.stride};
      for (size_t top = 0; top < width; top += most_vectors * Width) {
        for (size_t left = top / tile_columns * tile_columns; left < width; left += tile_columns) {
          tile(part, (left + tile_columns - top + Width - 1) / Width, top, left, gram);
        }
      }
    }
  }
};

}  // namespace

size_t nonzero_width(std::span<const double* const> columns, size_t rows) {
  size_t width = columns.size();
  while (width > 0 && run_on_widest<RowLoops>(columns[width - 1], rows)) {
    --width;
  }
  return width;
}

void gather_columns(std::span<const double* const> columns, RowBlock target) {
  run_on_widest<RowLoops>(columns, target);
}

void add_row_products(RowBlock block, size_t width, double* gram) {
  run_on_widest<RowLoops>(block, width, gram);
}

}  // namespace imrep
