#include "linalg/arrow.hpp"

#include <algorithm>
#include <atomic>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "linalg/dense.hpp"

namespace imrep {
namespace {

using arma::uword;

// The lower triangular l of l l' = h + diag(shift); empty unless that is positive definite.
std::optional<arma::mat> shifted_cholesky(arma::mat h, const arma::vec& shift) {
  require_finite(h, "a fit");
  for (uword i = 0; i < h.n_rows; ++i) {
    h.at(i, i) += shift[i];
  }
  auto order = static_cast<arma::blas_int>(h.n_rows);
  char triangle = 'L';
  arma::blas_int info = 0;
  if (order > 0) {
    arma::lapack::potrf(&triangle, &order, h.memptr(), &order, &info);
  }
  return info == 0 ? std::optional(std::move(h)) : std::nullopt;
}

// l^-1 rhs, or l'^-1 rhs.
arma::mat solve_lower(const arma::mat& l, arma::mat rhs, bool transposed = false) {
  require_finite(rhs, "a fit");
  auto order = static_cast<arma::blas_int>(l.n_rows);
  auto columns = static_cast<arma::blas_int>(rhs.n_cols);
  char triangle = 'L';
  char operation = transposed ? 'T' : 'N';
  char diagonal = 'N';
  arma::blas_int info = 0;
  if (!rhs.is_empty()) {
    arma::lapack::trtrs(&triangle, &operation, &diagonal, &order, &columns, l.memptr(), &order,
                        rhs.memptr(), &order, &info);
  }
  require(info == 0, Status::internal_error, "dtrtrs refused a Cholesky factor with ", info);
  return rhs;
}

// Where each block starts, and then the corner.
std::vector<uword> block_starts(const ArrowMatrix& matrix) {
  std::vector<uword> starts{0};
  for (const ArrowMatrix::Block& block : matrix.blocks) {
    starts.push_back(starts.back() + block.diagonal.n_rows);
  }
  return starts;
}

arma::span block_span(const std::vector<uword>& starts, std::size_t block) {
  return arma::span(starts[block], starts[block + 1] - 1);
}

}  // namespace

arma::vec ArrowMatrix::diagonal() const {
  arma::vec entries;
  for (const Block& block : blocks) {
    entries = arma::join_cols(entries, block.diagonal.diag());
  }
  return corner.is_empty() ? entries : arma::join_cols(entries, corner.diag());
}

arma::vec ArrowMatrix::times(const arma::vec& x) const {
  const std::vector<uword> starts = block_starts(*this);
  const arma::vec shared = x.tail(corner.n_rows);
  arma::vec product(x.n_elem);
  product.tail(corner.n_rows) = corner * shared;
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    const arma::vec own = x(block_span(starts, i));
    product(block_span(starts, i)) = blocks[i].diagonal * own + blocks[i].border * shared;
    product.tail(corner.n_rows) += blocks[i].border.t() * own;
  }
  return product;
}

void ArrowMatrix::scale(const arma::vec& factors) {
  const std::vector<uword> starts = block_starts(*this);
  const arma::vec shared = factors.tail(corner.n_rows);
  corner.each_col() %= shared;
  corner.each_row() %= shared.t();
  run_tasks(blocks.size(), [&](std::size_t i) {
    const arma::vec own = factors(block_span(starts, i));
    blocks[i].diagonal.each_col() %= own;
    blocks[i].diagonal.each_row() %= own.t();
    blocks[i].border.each_col() %= own;
    blocks[i].border.each_row() %= shared.t();
  });
}

std::optional<ArrowCholesky> ArrowCholesky::of(const ArrowMatrix& matrix, const arma::vec& shift) {
  constexpr std::size_t most_groups = 4;  // of blocks, whose shares are summed on one thread
  const std::vector<uword> starts = block_starts(matrix);
  const std::size_t count = matrix.blocks.size();
  ArrowCholesky result;
  result.factor_.blocks.resize(count);
  std::vector<arma::mat> shares(std::min(count, most_groups));
  std::atomic<bool> definite = true;
  run_tasks(shares.size(), [&](std::size_t group) {
    const std::size_t first = group * count / shares.size();
    const std::size_t end = (group + 1) * count / shares.size();
    arma::mat borders(starts[end] - starts[first], matrix.corner.n_cols, arma::fill::none);
    for (std::size_t i = first; i < end; ++i) {
      std::optional<arma::mat> lower =
          shifted_cholesky(matrix.blocks[i].diagonal, shift(block_span(starts, i)));
      if (!lower) {
        definite = false;
        return;
      }
      ArrowMatrix::Block& block = result.factor_.blocks[i];
      block.border = solve_lower(*lower, matrix.blocks[i].border);
      block.diagonal = std::move(*lower);
      borders.rows(starts[i] - starts[first], starts[i + 1] - starts[first] - 1) = block.border;
    }
    shares[group] = borders.t() * borders;
  });
  if (!definite) {
    return std::nullopt;
  }
  arma::mat corner = matrix.corner;
  for (const arma::mat& share : shares) {
    corner -= share;
  }
  std::optional<arma::mat> lower =
      shifted_cholesky(std::move(corner), shift.tail(matrix.corner.n_rows));
  if (!lower) {
    return std::nullopt;
  }
  result.factor_.corner = std::move(*lower);
  return result;
}

ArrowCholesky ArrowCholesky::with_least_ridge(const ArrowMatrix& matrix) {
  const uword order = block_starts(matrix).back() + matrix.corner.n_rows;
  for (const double ridge : {least_ridge, 1e-12, 1e-10, 1e-7, 1e-3}) {
    if (auto factor = of(matrix, arma::vec(order, arma::fill::value(ridge)))) {
      return std::move(*factor);
    }
  }
  fail(Status::numerical_failure, "the equations of a fit are not positive definite");
}

arma::mat ArrowCholesky::solve(arma::mat rhs) const {
  const std::vector<uword> starts = block_starts(factor_);
  arma::mat shared = rhs.tail_rows(factor_.corner.n_rows);
  for (std::size_t i = 0; i < factor_.blocks.size(); ++i) {
    const auto& [lower, border] = factor_.blocks[i];
    const arma::mat own = solve_lower(lower, rhs.rows(block_span(starts, i)));
    shared -= border.t() * own;
    rhs.rows(block_span(starts, i)) = own;
  }
  shared = solve_lower(factor_.corner, solve_lower(factor_.corner, std::move(shared)), true);
  for (std::size_t i = 0; i < factor_.blocks.size(); ++i) {
    const auto& [lower, border] = factor_.blocks[i];
    rhs.rows(block_span(starts, i)) =
        solve_lower(lower, rhs.rows(block_span(starts, i)) - border * shared, true);
  }
  rhs.tail_rows(shared.n_rows) = shared;
  return rhs;
}

// The inverse of the transposed factor: [L'^-1, -L'^-1 (L^-1 E) K; 0, K], with the corner's K.
arma::mat ArrowCholesky::root_of_inverse() const {
  const std::vector<uword> starts = block_starts(factor_);
  const arma::mat corner = solve_lower(factor_.corner, arma::eye(arma::size(factor_.corner)), true);
  const uword first = starts.back();
  arma::mat root(first + corner.n_rows, first + corner.n_rows, arma::fill::zeros);
  root(first, first, arma::size(corner)) = corner;
  run_tasks(factor_.blocks.size(), [&](std::size_t i) {
    const auto& [lower, border] = factor_.blocks[i];
    root(starts[i], starts[i], arma::size(lower)) =
        solve_lower(lower, arma::eye(arma::size(lower)), true);
    root(starts[i], first, arma::size(border)) = solve_lower(lower, -border * corner, true);
  });
  return root;
}

}  // namespace imrep
