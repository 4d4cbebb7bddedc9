#include "linalg/householder.hpp"

#include <algorithm>
#include <cstddef>
#include <vector>

#include "base/error.hpp"
#include "base/random.hpp"
#include "linalg/dense.hpp"

// Armadillo declares neither. The trailing arguments are Fortran's hidden string lengths.
extern "C" {
void dgeqrt_(const int* m, const int* n, const int* nb, double* a, const int* lda, double* t,
             const int* ldt, double* work, int* info);
void dgemqrt_(const char* side, const char* trans, const int* m, const int* n, const int* k,
              const int* nb, const double* v, const int* ldv, const double* t, const int* ldt,
              double* c, const int* ldc, double* work, int* info, std::size_t side_length,
              std::size_t trans_length);
}

namespace imrep {
namespace {

constexpr uword reflector_block = 48;

// With room for a workspace of one block per row or column.
int lapack_size(uword size) {
  require(size <= INT32_MAX / (2 * reflector_block), Status::limit_exceeded,
          "a matrix is too large for LAPACK");
  return static_cast<int>(size);
}

}  // namespace

Householder::Householder(arma::mat a) : factors_(std::move(a)) {
  require_finite(factors_, "a QR factorisation");
  const uword count = std::min(factors_.n_rows, factors_.n_cols);
  if (count == 0) {
    return;
  }
  // Small matrices gain more from short blocks than from long products.
  blocks_.zeros(std::min(count, count < 256 ? reflector_block / 3 : reflector_block), count);
  const int rows = lapack_size(factors_.n_rows);
  const int columns = lapack_size(factors_.n_cols);
  const int block = lapack_size(blocks_.n_rows);
  arma::vec work(blocks_.n_rows * factors_.n_cols, arma::fill::none);
  int info = 0;
  dgeqrt_(&rows, &columns, &block, factors_.memptr(), &rows, blocks_.memptr(), &block,
          work.memptr(), &info);
  require(info == 0, Status::internal_error, "dgeqrt refused argument ", -info);
}

arma::mat Householder::r() const {
  arma::mat r(blocks_.n_cols, factors_.n_cols, arma::fill::zeros);
  for (uword j = 0; j < r.n_cols && r.n_rows > 0; ++j) {
    std::copy_n(factors_.colptr(j), std::min(j + 1, r.n_rows), r.colptr(j));
  }
  return r;
}

void Householder::transform_rows(arma::mat& target, uword first_row, uword first_column) const {
  if (!blocks_.is_empty() && first_column < target.n_cols) {
    require(first_row + factors_.n_rows <= target.n_rows, Status::internal_error,
            "reflectors reach past the last row");
    apply('L', factors_.n_rows, target.n_cols - first_column, &target(first_row, first_column),
          target.n_rows);
  }
}

void Householder::transform_columns(arma::mat& target, uword first_column) const {
  if (!blocks_.is_empty() && target.n_rows > 0) {
    require(first_column + factors_.n_rows <= target.n_cols, Status::internal_error,
            "reflectors reach past the last column");
    apply('R', target.n_rows, factors_.n_rows, target.colptr(first_column), target.n_rows);
  }
}

void Householder::apply(char side, uword rows, uword columns, double* target, uword ld) const {
  const char transpose = side == 'L' ? 'T' : 'N';
  const int m = lapack_size(rows);
  const int n = lapack_size(columns);
  const int count = lapack_size(blocks_.n_cols);
  const int block = lapack_size(blocks_.n_rows);
  const int ldv = lapack_size(factors_.n_rows);
  const int ldc = lapack_size(ld);
  arma::vec work(blocks_.n_rows * (side == 'L' ? columns : rows), arma::fill::none);
  int info = 0;
  dgemqrt_(&side, &transpose, &m, &n, &count, &block, factors_.memptr(), &ldv, blocks_.memptr(),
           &block, target, &ldc, work.memptr(), &info, 1, 1);
  require(info == 0, Status::internal_error, "dgemqrt refused argument ", -info);
}

arma::uvec pivot_order(arma::mat a) {
  require_finite(a, "a QR factorisation");
  arma::uvec order(a.n_cols);
  std::vector<int> pivots(a.n_cols, 0);  // 0 leaves a column free
  if (a.n_rows > 0 && a.n_cols > 0) {
    int rows = lapack_size(a.n_rows);
    int columns = lapack_size(a.n_cols);
    arma::vec tau(std::min(a.n_rows, a.n_cols));
    arma::vec work(2 * a.n_cols + (a.n_cols + 1) * reflector_block, arma::fill::none);
    auto work_size = static_cast<int>(work.n_elem);
    int info = 0;
    arma::lapack::geqp3(&rows, &columns, a.memptr(), &rows, pivots.data(), tau.memptr(),
                        work.memptr(), &work_size, &info);
    require(info == 0, Status::internal_error, "dgeqp3 refused argument ", -info);
  }
  for (uword j = 0; j < order.n_elem; ++j) {
    order(j) = pivots[j] > 0 ? pivots[j] - 1 : j;
  }
  return order;
}

arma::mat solve_upper(const arma::mat& r, arma::mat b, Transpose transpose) {
  require(r.is_square() && r.n_rows == b.n_rows, Status::internal_error,
          "a triangular system has the wrong shape");
  require_finite(b, "a triangular system");
  if (!b.is_empty()) {
    char upper = 'U';
    char operation = transpose == Transpose::yes ? 'T' : 'N';
    char unit_diagonal = 'N';
    int size = lapack_size(r.n_rows);
    int columns = lapack_size(b.n_cols);
    int info = 0;
    arma::lapack::trtrs(&upper, &operation, &unit_diagonal, &size, &columns, r.memptr(), &size,
                        b.memptr(), &size, &info);
    require(info == 0, Status::numerical_failure, "a triangular system is singular");
  }
  return b;
}

double smallest_singular_value(const arma::mat& r) {
  if (arma::abs(r.diag()).min() == 0) {
    return 0;
  }
  Random random(r.n_rows);
  arma::mat x(r.n_rows, 1);
  x.imbue([&] { return random.uniform(-1, 1); });
  double growth = arma::norm(x);
  constexpr int steps = 6;
  for (int step = 0; step < steps; ++step) {
    x = solve_upper(r, x / growth, step % 2 == 0 ? Transpose::no : Transpose::yes);
    if (!x.is_finite() || arma::abs(x).max() > 1e100) {
      return 0;
    }
    growth = arma::norm(x);
  }
  return 1 / growth;
}

}  // namespace imrep
