#include "linalg/jet_kernels.hpp"

#include <cmath>

#include "linalg/lanes.hpp"

namespace imrep {
namespace {

using std::size_t;

// Everything here is inlined into one entry point per instruction set, and compiled for that set.
template <size_t Width>
struct JetLoops {
  using Lanes = typename LanesOfWidth<Width>::Type;

  // A tile of windows by filters, with one accumulator each, must fit in the registers.
  static constexpr size_t tile_windows = Width == 8 ? 4 : 2;
  static constexpr size_t tile_columns = 4;

  template <size_t Windows, size_t Filters>
  [[gnu::always_inline]] static void tile(const SlidingProducts& task, size_t j, size_t k) {
    const double* signal = task.signal + j * task.stride;
    const double* taps = task.taps + k * task.length;
    Lanes sums[Windows * Filters] = {};
    for (size_t i = 0; i < task.length; i += Width) {
#pragma GCC unroll 16
      for (size_t e = 0; e < Windows * Filters; ++e) {
        sums[e] += load_lanes<Width>(signal + e / Filters * task.stride + i).lanes *
                   load_lanes<Width>(taps + e % Filters * task.length + i).lanes;
      }
    }
#pragma GCC unroll 16
    for (size_t e = 0; e < Windows * Filters; ++e) {
      const Lanes sum = sums[e];
      task.out[j + e / Filters + (k + e % Filters) * task.out_stride] = sum_of_lanes<Width>(sum);
    }
  }

  template <size_t Filters>
  [[gnu::always_inline]] static void slide(const SlidingProducts& task, size_t k) {
    size_t j = 0;
    for (; j + tile_windows <= task.windows; j += tile_windows) {
      tile<tile_windows, Filters>(task, j, k);
    }
    for (; j < task.windows; ++j) {
      tile<1, Filters>(task, j, k);
    }
  }

  [[gnu::always_inline]] static void run(const SlidingProducts& task) {
    size_t k = 0;
    for (; k + tile_columns <= task.filters; k += tile_columns) {
      slide<tile_columns>(task, k);
    }
    for (; k < task.filters; ++k) {
      slide<1>(task, k);
    }
  }

  // Applies I - scale v v', with v = (head, column j of the block), to columns from k on.
  template <size_t Columns>
  [[gnu::always_inline]] static void reflect(const RowUpdate& task, size_t j, size_t k, double head,
                                             double scale) {
    const double* pivot = task.block + j * task.block_stride;
    double* first = task.block + k * task.block_stride;
    Lanes sums[Columns] = {};
    for (size_t i = 0; i < task.rows; i += Width) {
#pragma GCC unroll 4
      for (size_t c = 0; c < Columns; ++c) {
        sums[c] += load_lanes<Width>(pivot + i).lanes *
                   load_lanes<Width>(first + c * task.block_stride + i).lanes;
      }
    }
    double shares[Columns];
#pragma GCC unroll 4
    for (size_t c = 0; c < Columns; ++c) {
      const Lanes sum = sums[c];
      double& entry = task.factor[j + (k + c) * task.columns];
      shares[c] = scale * (head * entry + sum_of_lanes<Width>(sum));
      entry = shares[c] * head - entry;
    }
    for (size_t i = 0; i < task.rows; i += Width) {
      const Lanes part = load_lanes<Width>(pivot + i).lanes;
#pragma GCC unroll 4
      for (size_t c = 0; c < Columns; ++c) {
        double* target = first + c * task.block_stride + i;
        const Lanes reflected = load_lanes<Width>(target).lanes - shares[c] * part;
        store_lanes<Width>(reflected, target);
      }
    }
  }

  [[gnu::always_inline]] static void run(const RowUpdate& task) {
    constexpr double underflow = 1e-290;
    for (size_t j = 0; j < task.columns; ++j) {
      const double below = run(task.block + j * task.block_stride, task.rows);
      if (below < underflow) {
        continue;
      }
      double& diagonal = task.factor[j + j * task.columns];
      const double norm = std::sqrt(diagonal * diagonal + below);
      const double head = diagonal + norm;
      const double scale = 1 / (norm * head);
      diagonal = norm;
      size_t k = j + 1;
      for (; k + tile_columns <= task.columns; k += tile_columns) {
        reflect<tile_columns>(task, j, k, head, scale);
      }
      for (; k < task.columns; ++k) {
        reflect<1>(task, j, k, head, scale);
      }
    }
  }

  [[gnu::always_inline]] static double run(const double* values, size_t count) {
    Lanes sums[tile_columns] = {};
    size_t i = 0;
    for (; i + tile_columns * Width <= count; i += tile_columns * Width) {
#pragma GCC unroll 4
      for (size_t c = 0; c < tile_columns; ++c) {
        sums[c] += load_lanes<Width>(values + i + c * Width).lanes *
                   load_lanes<Width>(values + i + c * Width).lanes;
      }
    }
    double sum = sum_of_lanes<Width>((sums[0] + sums[1]) + (sums[2] + sums[3]));
    for (; i < count; ++i) {
      sum += values[i] * values[i];
    }
    return sum;
  }
};

}  // namespace

void sliding_products(const SlidingProducts& task) {
  run_on_widest<JetLoops>(task);
}

void absorb_rows(const RowUpdate& task) {
  run_on_widest<JetLoops>(task);
}

double sum_of_squares(const double* values, size_t count) {
  return run_on_widest<JetLoops>(values, count);
}

}  // namespace imrep
