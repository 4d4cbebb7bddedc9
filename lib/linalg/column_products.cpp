#include "linalg/column_products.hpp"

#include <algorithm>
#include <cstring>
#include <vector>

#include "linalg/lanes.hpp"

namespace imrep {
namespace {

using std::size_t;

struct ColumnProducts {
  const double* block;
  size_t stride;
  size_t rows;
  const size_t* live;  // the columns that are not zero
  size_t columns;
  size_t order;  // of the Gram matrix
  double* gram;
};

struct ColumnCombination {
  size_t rows;
  const double* base;
  const double* columns;
  const double* weights;
  size_t count;
  double* target;
};

template <size_t Width>
struct ColumnLoops {
  using Lanes = typename LanesOfWidth<Width>::Type;

  // The accumulators of a tile must fit in the registers.
  static constexpr size_t tile_height = 4;
  static constexpr size_t tile_width = Width == 8 ? 4 : 2;

  // Past the last column, a tile repeats it and drops the result.
  [[gnu::always_inline]] static void tile(const ColumnProducts& task, size_t top, size_t left) {
    const auto column = [&](size_t j) {
      return task.block + task.live[std::min(j, task.columns - 1)] * task.stride;
    };
    const double* x[tile_height];
    const double* y[tile_width];
    for (size_t i = 0; i < tile_height; ++i) {
      x[i] = column(top + i);
      y[i % tile_width] = column(left + i % tile_width);
    }
    Lanes sums[tile_height * tile_width] = {};
    const size_t whole = task.rows / Width * Width;
    for (size_t k = 0; k < whole; k += Width) {
#pragma GCC unroll 16
      for (size_t e = 0; e < tile_height * tile_width; ++e) {
        sums[e] += load_lanes<Width>(x[e % tile_height] + k).lanes *
                   load_lanes<Width>(y[e / tile_height] + k).lanes;
      }
    }
#pragma GCC unroll 16
    for (size_t e = 0; e < tile_height * tile_width; ++e) {
      const size_t i = e % tile_height;
      const size_t j = e / tile_height;
      if (top + i < task.columns && left + j < task.columns) {
        const Lanes lanes = sums[e];
        double sum = sum_of_lanes<Width>(lanes);
        for (size_t k = whole; k < task.rows; ++k) {
          sum += x[i][k] * y[j][k];
        }
        task.gram[task.live[top + i] + task.live[left + j] * task.order] += sum;
      }
    }
  }

  [[gnu::always_inline]] static void run(const ColumnProducts& task) {
    for (size_t left = 0; left < task.columns; left += tile_width) {
      for (size_t top = 0; top < std::min(left + tile_width, task.columns); top += tile_height) {
        tile(task, top, left);
      }
    }
  }

  [[gnu::always_inline]] static void run(const ColumnCombination& task) {
    constexpr size_t group = 8;
    size_t k = 0;
    for (; k + group * Width <= task.rows; k += group * Width) {
      Lanes sums[group] = {};
      if (task.base != nullptr) {
#pragma GCC unroll 8
        for (size_t g = 0; g < group; ++g) {
          sums[g] = load_lanes<Width>(task.base + k + g * Width).lanes;
        }
      }
      for (size_t j = 0; j < task.count; ++j) {
        if (const double weight = task.weights[j]; weight != 0) {
#pragma GCC unroll 8
          for (size_t g = 0; g < group; ++g) {
            sums[g] +=
                weight * load_lanes<Width>(task.columns + j * task.rows + k + g * Width).lanes;
          }
        }
      }
#pragma GCC unroll 8
      for (size_t g = 0; g < group; ++g) {
        const Lanes sum = sums[g];
        std::memcpy(task.target + k + g * Width, &sum, sizeof(sum));
      }
    }
    for (; k < task.rows; ++k) {
      double sum = task.base != nullptr ? task.base[k] : 0;
      for (size_t j = 0; j < task.count; ++j) {
        sum += task.weights[j] != 0 ? task.weights[j] * task.columns[j * task.rows + k] : 0;
      }
      task.target[k] = sum;
    }
  }
};

}  // namespace

void add_column_products(const arma::mat& block, arma::uword first, arma::uword count,
                         arma::mat& gram) {
  std::vector<size_t> live;
  live.reserve(block.n_cols);
  for (size_t j = 0; j < block.n_cols; ++j) {
    const double* column = block.colptr(j) + first;
    if (std::any_of(column, column + count, [](double entry) { return entry != 0; })) {
      live.push_back(j);
    }
  }
  run_on_widest<ColumnLoops>(ColumnProducts{block.memptr() + first, block.n_rows, count,
                                            live.data(), live.size(), block.n_cols, gram.memptr()});
}

void combine_columns(arma::uword rows, const double* base, const double* columns,
                     const arma::mat& weights, double* target) {
  for (size_t j = 0; j < weights.n_cols; ++j) {
    run_on_widest<ColumnLoops>(ColumnCombination{rows, base != nullptr ? base + j * rows : nullptr,
                                                 columns, weights.colptr(j), weights.n_rows,
                                                 target + j * rows});
  }
}

}  // namespace imrep
