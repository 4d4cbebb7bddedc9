#include "linalg/column_svd.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/dense.hpp"
#include "linalg/rotations.hpp"

namespace imrep {
namespace {

constexpr uword widest_for_jacobi = 12;

// Makes two columns orthogonal, and says whether they needed it.
bool orthogonalise_pair(arma::mat& a, arma::mat& v, uword j, uword k) {
  double first = 0;
  double second = 0;
  double cross = 0;
  for (uword i = 0; i < a.n_rows; ++i) {
    first += a.at(i, j) * a.at(i, j);
    second += a.at(i, k) * a.at(i, k);
    cross += a.at(i, j) * a.at(i, k);
  }
  // Dependent columns leave one of rounding errors, which no rotation would make orthogonal.
  if (std::abs(cross) <= 1e-14 * std::sqrt(first) * std::sqrt(second) ||
      std::min(first, second) <= 1e-40 * std::max(first, second)) {
    return false;
  }
  const double cotangent = (first - second) / (2 * cross);  // of twice the angle
  const double tangent =
      std::copysign(1.0, cotangent) / (std::abs(cotangent) + std::sqrt(1 + cotangent * cotangent));
  const double cosine = 1 / std::sqrt(1 + tangent * tangent);
  const Rotation rotation{cosine, cosine * tangent};
  for (arma::mat* target : {&a, &v}) {
    rotate_columns({target->colptr(j), target->n_rows, 2, (k - j) * target->n_rows}, &rotation);
  }
  return true;
}

}  // namespace

ColumnSvd column_svd(arma::mat a) {
  if (a.n_cols > widest_for_jacobi) {
    Svd svd = full_svd(triangular_factor(std::move(a)));
    return {std::move(svd.s), std::move(svd.v)};
  }
  arma::mat v = arma::eye(a.n_cols, a.n_cols);
  constexpr int most_sweeps = 40;
  bool changed = true;
  for (int sweep = 0; changed && sweep < most_sweeps; ++sweep) {
    changed = false;
    for (uword k = 1; k < a.n_cols; ++k) {
      for (uword j = 0; j < k; ++j) {
        changed = orthogonalise_pair(a, v, j, k) || changed;
      }
    }
  }
  arma::vec lengths(a.n_cols);
  for (uword j = 0; j < a.n_cols; ++j) {
    lengths(j) = arma::norm(a.col(j));
    for (uword k = j; k > 0 && lengths(k) > lengths(k - 1); --k) {
      std::swap(lengths(k), lengths(k - 1));
      v.swap_cols(k, k - 1);
    }
  }
  return {lengths.head(std::min(a.n_rows, a.n_cols)), std::move(v)};
}

}  // namespace imrep
