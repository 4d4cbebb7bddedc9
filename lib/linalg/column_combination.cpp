#include "linalg/column_combination.hpp"

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <span>

#include "linalg/lanes.hpp"

namespace imrep {
namespace {

using std::size_t;

// Two targets at a time share their loads. A single one is its own twin.
struct ColumnCombination {
  struct Term {
    const double* column;
    double weights[2];
  };

  size_t rows;
  const Term* terms;
  size_t count;
  const double* bases[2];
  double* targets[2];
};

template <size_t Width>
struct ColumnLoops {
  // From row k on, in as many groups of so many vectors as fit.
  template <size_t Vectors, size_t Targets>
  [[gnu::always_inline]] static size_t combine(const ColumnCombination& task, size_t k) {
    for (; k + Vectors * Width <= task.rows; k += Vectors * Width) {
      typename LanesOfWidth<Width>::Type sums[Targets * Vectors] = {};
      if (task.bases[0] != nullptr) {
#pragma GCC unroll 16
        for (size_t e = 0; e < Targets * Vectors; ++e) {
          sums[e] = load_lanes<Width>(task.bases[e % Targets] + k + e / Targets * Width).lanes;
        }
      }
      for (const ColumnCombination::Term& term : std::span(task.terms, task.count)) {
#pragma GCC unroll 16
        for (size_t e = 0; e < Targets * Vectors; ++e) {
          sums[e] += term.weights[e % Targets] *
                     load_lanes<Width>(term.column + k + e / Targets * Width).lanes;
        }
      }
#pragma GCC unroll 16
      for (size_t e = 0; e < Targets * Vectors; ++e) {
        store_lanes<Width>(sums[e], task.targets[e % Targets] + k + e / Targets * Width);
      }
    }
    return k;
  }

  [[gnu::always_inline]] static void run(const ColumnCombination* given) {
    const ColumnCombination task = *given;
    constexpr size_t twin_vectors = Width == 8 ? 8 : 4;  // the sums must fit in the registers
    const size_t done = task.targets[0] == task.targets[1] ? combine<8, 1>(task, 0)
                                                           : combine<twin_vectors, 2>(task, 0);
    ColumnLoops<1>::template combine<1, 2>(task, combine<1, 2>(task, done));
  }
};

}  // namespace

void combine_columns(arma::uword rows, const double* base, const double* columns,
                     const arma::mat& weights, double* target) {
  boost::container::small_vector<ColumnCombination::Term, 128> terms(
      weights.n_rows, boost::container::default_init);
  for (size_t j = 0; j < weights.n_cols; j += 2) {
    const size_t twin = std::min<size_t>(j + 1, weights.n_cols - 1);
    size_t count = 0;
    for (size_t i = 0; i < weights.n_rows; ++i) {
      if (weights.at(i, j) != 0 || weights.at(i, twin) != 0) {
        terms[count++] = {columns + i * rows, {weights.at(i, j), weights.at(i, twin)}};
      }
    }
    const auto base_of = [&](size_t k) { return base != nullptr ? base + k * rows : nullptr; };
    const ColumnCombination task{rows,
                                 terms.data(),
                                 count,
                                 {base_of(j), base_of(twin)},
                                 {target + j * rows, target + twin * rows}};
    run_on_widest<ColumnLoops>(&task);
  }
}

}  // namespace imrep
