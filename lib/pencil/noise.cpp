#include "pencil/noise.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "linalg/dense.hpp"
#include "pencil/noise_floor.hpp"

namespace imrep {
namespace {

constexpr double least_noise_gap = 1e3;  // between noise and the smallest entry that is meant

// [|E| |A|], each relative to the largest entry of the same matrix of `reference`.
arma::mat relative_entries(const Pencil& pencil, const Pencil& reference) {
  const auto relative = [](const arma::mat& a, const arma::mat& to) -> arma::mat {
    return arma::abs(a) / std::max(arma::abs(to).max(), std::numeric_limits<double>::min());
  };
  return arma::join_rows(relative(pencil.e, reference.e), relative(pencil.a, reference.a));
}

// `entries` are indices into [E A].
Pencil with_zeros_at(const Pencil& pencil, const arma::uvec& entries) {
  arma::mat both = arma::join_rows(pencil.e, pencil.a);
  both(entries).zeros();
  return {both.head_cols(pencil.columns()), both.tail_cols(pencil.columns())};
}

// Entries under `level` times the largest of their row or column. A row or column that is small as
// a whole and has one of them is all noise; one that has none may just be in other units.
arma::umat faint_entries(const arma::mat& size, const EntrySizes& largest, double level) {
  const arma::mat of_row = arma::repmat(largest.of_rows, 1, size.n_cols);
  const arma::mat of_column = arma::repmat(largest.of_columns.t(), size.n_rows, 2);
  arma::umat faint = size > 0 && size <= level * arma::max(of_row, of_column);
  const arma::uvec rows = arma::any(faint, 1) && largest.of_rows <= level;
  const arma::urowvec columns = arma::any(faint, 0) && of_column.row(0) <= level;
  faint.rows(arma::find(rows)).ones();
  faint.cols(arma::find(columns)).ones();
  return faint && size > 0;
}

// The entries below the first wide gap that ends under `top`.
arma::uvec entries_below_gap(const arma::mat& size, double top) {
  const arma::vec sorted = arma::sort(arma::nonzeros(size), "descend");
  for (uword k = 1; k < sorted.n_elem; ++k) {
    if (sorted(k) <= top && sorted(k - 1) >= least_noise_gap * sorted(k)) {
      return arma::find(size > 0 && size <= sorted(k));
    }
  }
  return {};
}

}  // namespace

std::optional<ClearedPencil> without_noise(const Pencil& pencil, const EntrySizes& largest,
                                           double level) {
  const double top = std::max(level, std::min(100 * level, 1e-12));
  if (largest.smallest > top) {
    return std::nullopt;
  }
  const arma::mat size = relative_entries(pencil, pencil);
  const double well_scaled = std::sqrt(level);

  // Where all other entries are well scaled, nothing speaks for small units.
  const arma::umat faint = faint_entries(size, largest, level);
  if (!arma::any(arma::vectorise(size > 0 && size < well_scaled && faint == 0))) {
    return faint.is_zero() ? std::nullopt
                           : std::optional(ClearedPencil{with_zeros_at(pencil, arma::find(faint))});
  }

  if (std::optional<Pencil> cleared = without_noise_floor(pencil, top)) {
    return ClearedPencil{std::move(*cleared), true};
  }

  // Otherwise it takes a cluster of tiny entries that no scaling of the whole can lift, and that
  // the scaling of the other entries does not lift either.
  const arma::uvec cluster = entries_below_gap(size, top);
  if (cluster.is_empty() || EntrySizes(balance(pencil).pencil).smallest > well_scaled) {
    return std::nullopt;
  }
  Pencil cleared = with_zeros_at(pencil, cluster);
  const BalancedPencil rest = balance(cleared);
  const arma::mat factors = rest.row_scales * rest.column_scales.t();
  const arma::mat lifted = relative_entries({pencil.e % factors, pencil.a % factors}, rest.pencil);
  return arma::vec(lifted(cluster)).max() < 1 / least_noise_gap
             ? std::optional(ClearedPencil{std::move(cleared)})
             : std::nullopt;
}

}  // namespace imrep
