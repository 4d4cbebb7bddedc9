#include "linalg/arrow.hpp"

#include <algorithm>
#include <atomic>

#include "base/parallel.hpp"
#include "linalg/semidefinite.hpp"

namespace imrep {
namespace {

using arma::uword;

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
  corner %= shared * shared.t();
  run_tasks(blocks.size(), [&](std::size_t i) {
    const arma::vec own = factors(block_span(starts, i));
    blocks[i].diagonal %= own * own.t();
    blocks[i].border %= own * shared.t();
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

arma::vec ArrowCholesky::solve(arma::vec rhs) const {
  const std::vector<uword> starts = block_starts(factor_);
  arma::vec shared = rhs.tail(factor_.corner.n_rows);
  for (std::size_t i = 0; i < factor_.blocks.size(); ++i) {
    const auto& [lower, border] = factor_.blocks[i];
    const arma::vec own = solve_lower(lower, rhs(block_span(starts, i)));
    shared -= border.t() * own;
    rhs(block_span(starts, i)) = own;
  }
  shared = solve_with_cholesky(factor_.corner, shared);
  for (std::size_t i = 0; i < factor_.blocks.size(); ++i) {
    const auto& [lower, border] = factor_.blocks[i];
    rhs(block_span(starts, i)) =
        solve_lower(lower, rhs(block_span(starts, i)) - border * shared, /*transposed=*/true);
  }
  rhs.tail(shared.n_elem) = shared;
  return rhs;
}

}  // namespace imrep
