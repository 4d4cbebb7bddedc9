#include "linalg/matrix_vector.hpp"

#include "linalg/lanes.hpp"

namespace imrep {
namespace {

struct ColumnSum {
  const double* entries;
  std::size_t rows;
  const arma::uword* columns;  // null for the first `count`
  std::size_t count;
  const double* x;
  double* y;

  const double* column(std::size_t j) const {
    return entries + rows * (columns != nullptr ? columns[j] : j);
  }
};

template <std::size_t Width>
struct ColumnSumLoops {
  // Keeps Tile vectors of y in registers while it passes over the columns. Returns the next row.
  template <std::size_t Tile>
  [[gnu::always_inline]] static std::size_t tiles(const ColumnSum& task, std::size_t row) {
    for (; row + Tile * Width <= task.rows; row += Tile * Width) {
      typename LanesOfWidth<Width>::Type sums[Tile];
#pragma GCC unroll 4
      for (std::size_t t = 0; t < Tile; ++t) {
        sums[t] = load_lanes<Width>(task.y + row + t * Width).lanes;
      }
      for (std::size_t j = 0; j < task.count; ++j) {
        const double* column = task.column(j) + row;
#pragma GCC unroll 4
        for (std::size_t t = 0; t < Tile; ++t) {
          sums[t] += task.x[j] * load_lanes<Width>(column + t * Width).lanes;
        }
      }
      std::memcpy(task.y + row, sums, sizeof(sums));
    }
    return row;
  }

  [[gnu::always_inline]] static void run(ColumnSum task, std::size_t first) {
    std::size_t row = tiles<1>(task, tiles<2>(task, tiles<4>(task, first)));
    if constexpr (Width > 2) {
      ColumnSumLoops<Width / 2>::run(task, row);
    } else if (row < task.rows) {
      double sum = task.y[row];
      for (std::size_t j = 0; j < task.count; ++j) {
        sum += task.x[j] * task.column(j)[row];
      }
      task.y[row] = sum;
    }
  }
};

}  // namespace

void add_product(const arma::mat& a, const arma::uword* columns, arma::uword count, const double* x,
                 double* y) {
  run_on_widest<ColumnSumLoops>(ColumnSum{a.memptr(), a.n_rows, columns, count, x, y},
                                std::size_t{0});
}

void add_product(const arma::mat& a, const double* x, double* y) {
  add_product(a, nullptr, a.n_cols, x, y);
}

}  // namespace imrep
