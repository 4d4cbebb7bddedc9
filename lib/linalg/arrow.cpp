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

// Subtracts from `total` the shares of runs of blocks, from `first` to before `end`. The runs do
// not depend on the number of threads.
template <class Share>
void subtract_shares(std::size_t blocks, arma::mat& total, const Share& share) {
  constexpr std::size_t most_runs = 4;
  std::vector<arma::mat> shares(std::min(blocks, most_runs));
  run_tasks(shares.size(), [&](std::size_t run) {
    shares[run] = share(run * blocks / shares.size(), (run + 1) * blocks / shares.size());
  });
  for (const arma::mat& part : shares) {
    total -= part;
  }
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
  const std::vector<uword> starts = block_starts(matrix);
  ArrowCholesky result;
  result.factor_.blocks.resize(matrix.blocks.size());
  std::atomic<bool> definite = true;
  arma::mat corner = matrix.corner;
  subtract_shares(matrix.blocks.size(), corner, [&](std::size_t first, std::size_t end) {
    arma::mat borders(starts[end] - starts[first], corner.n_cols, arma::fill::zeros);
    for (std::size_t i = first; i < end; ++i) {
      if (auto lower = shifted_cholesky(matrix.blocks[i].diagonal, shift(block_span(starts, i)))) {
        ArrowMatrix::Block& block = result.factor_.blocks[i];
        block.diagonal = solve_lower(*lower, arma::eye(arma::size(*lower)));
        block.border = block.diagonal * matrix.blocks[i].border;
        borders(starts[i] - starts[first], 0, arma::size(block.border)) = block.border;
      } else {
        definite = false;
      }
    }
    return arma::mat(borders.t() * borders);
  });
  std::optional<arma::mat> lower =
      definite ? shifted_cholesky(std::move(corner), shift.tail(matrix.corner.n_rows))
               : std::nullopt;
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
  subtract_shares(factor_.blocks.size(), shared, [&](std::size_t first, std::size_t end) {
    arma::mat share(arma::size(shared), arma::fill::zeros);
    for (std::size_t i = first; i < end; ++i) {
      const auto& [inverse, border] = factor_.blocks[i];
      const arma::mat own = inverse * rhs.rows(block_span(starts, i));
      share += border.t() * own;
      rhs.rows(block_span(starts, i)) = own;
    }
    return share;
  });
  shared = solve_lower(factor_.corner, solve_lower(factor_.corner, std::move(shared)), true);
  run_tasks(factor_.blocks.size(), [&](std::size_t i) {
    const auto& [inverse, border] = factor_.blocks[i];
    const arma::mat rest = rhs.rows(block_span(starts, i)) - border * shared;
    rhs.rows(block_span(starts, i)) = inverse.t() * rest;
  });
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
    const auto& [inverse, border] = factor_.blocks[i];
    root(starts[i], starts[i], arma::size(inverse)) = inverse.t();
    root(starts[i], first, arma::size(border)) = -inverse.t() * border * corner;
  });
  return root;
}

}  // namespace imrep
