#include "linalg/householder.hpp"

#include <algorithm>
#include <cstddef>
#include <vector>

#include "base/error.hpp"
#include "base/random.hpp"
#include "linalg/dense.hpp"

// Armadillo declares none of these. The trailing arguments are Fortran's hidden string lengths.
extern "C" {
using ReflectorFactorisation = void(const int* m, const int* n, const int* nb, double* a,
                                    const int* lda, double* t, const int* ldt, double* work,
                                    int* info);
using ReflectorProduct = void(const char* side, const char* trans, const int* m, const int* n,
                              const int* k, const int* nb, const double* v, const int* ldv,
                              const double* t, const int* ldt, double* c, const int* ldc,
                              double* work, int* info, std::size_t side_length,
                              std::size_t trans_length);
ReflectorFactorisation dgeqrt_, dgelqt_;
ReflectorProduct dgemqrt_, dgemlqt_;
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

// Overwrites a with the triangle and the reflectors, and returns the factors of their blocks.
arma::mat factor_by_reflectors(ReflectorFactorisation* routine, arma::mat& a) {
  require_finite(a, "a QR factorisation");
  const uword count = std::min(a.n_rows, a.n_cols);
  // Small matrices gain more from short blocks than from long products.
  arma::mat blocks(std::min(count, count < 256 ? reflector_block / 3 : reflector_block), count);
  if (count > 0) {
    const int rows = lapack_size(a.n_rows);
    const int columns = lapack_size(a.n_cols);
    const int block = lapack_size(blocks.n_rows);
    arma::vec work(blocks.n_rows * std::max(a.n_rows, a.n_cols), arma::fill::none);
    int info = 0;
    routine(&rows, &columns, &block, a.memptr(), &rows, blocks.memptr(), &block, work.memptr(),
            &info);
    require(info == 0, Status::internal_error, "a QR factorisation refused argument ", -info);
  }
  return blocks;
}

// `mode` is SIDE and TRANS. The part of `target` has the given size and starts at (row, column).
void apply_reflectors(ReflectorProduct* routine, const char* mode, const arma::mat& factors,
                      const arma::mat& blocks, arma::mat& target, uword row, uword column,
                      arma::SizeMat size) {
  if (blocks.is_empty() || size.n_rows == 0 || size.n_cols == 0) {
    return;
  }
  require(row + size.n_rows <= target.n_rows && column + size.n_cols <= target.n_cols,
          Status::internal_error, "reflectors reach outside their matrix");
  const int rows = lapack_size(size.n_rows);
  const int columns = lapack_size(size.n_cols);
  const int count = lapack_size(blocks.n_cols);
  const int block = lapack_size(blocks.n_rows);
  const int ldv = lapack_size(factors.n_rows);
  const int ldc = lapack_size(target.n_rows);
  arma::vec work(blocks.n_rows * std::max(size.n_rows, size.n_cols), arma::fill::none);
  int info = 0;
  routine(&mode[0], &mode[1], &rows, &columns, &count, &block, factors.memptr(), &ldv,
          blocks.memptr(), &block, &target(row, column), &ldc, work.memptr(), &info, 1, 1);
  require(info == 0, Status::internal_error, "a product with reflectors refused argument ", -info);
}

void reverse_last_columns(arma::mat& a, uword count) {
  for (uword j = 0; j < count / 2 && a.n_rows > 0; ++j) {
    a.swap_cols(a.n_cols - count + j, a.n_cols - 1 - j);
  }
}

}  // namespace

Householder::Householder(arma::mat a)
    : factors_(std::move(a)), blocks_(factor_by_reflectors(dgeqrt_, factors_)) {}

arma::mat Householder::triangle() && {
  for (uword j = 0; j < blocks_.n_cols; ++j) {
    std::fill(factors_.begin_col(j) + j + 1, factors_.end_col(j), 0);
  }
  return std::move(factors_);
}

void Householder::transform_rows(arma::mat& target, uword first_row, uword first_column) const {
  apply_reflectors(dgemqrt_, "LT", factors_, blocks_, target, first_row, first_column,
                   arma::size(factors_.n_rows, target.n_cols - first_column));
}

void Householder::transform_columns(arma::mat& target, uword first_column) const {
  apply_reflectors(dgemqrt_, "RN", factors_, blocks_, target, 0, first_column,
                   arma::size(target.n_rows, factors_.n_rows));
}

// As the LQ factorisation of a with its rows and columns reversed: that one is recursive, and
// faster than dgerqf.
void rq_in_place(arma::mat& a, std::initializer_list<arma::mat*> followers) {
  std::reverse(a.begin(), a.end());
  const arma::mat blocks = factor_by_reflectors(dgelqt_, a);
  for (arma::mat* target : followers) {
    reverse_last_columns(*target, a.n_cols);
    apply_reflectors(dgemlqt_, "RT", a, blocks, *target, 0, target->n_cols - a.n_cols,
                     arma::size(target->n_rows, a.n_cols));
    reverse_last_columns(*target, a.n_cols);
  }
  for (uword j = 0; j < a.n_cols; ++j) {
    std::fill_n(a.colptr(j), std::min(j, a.n_rows), 0);
  }
  std::reverse(a.begin(), a.end());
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

arma::mat cholesky_factor(arma::mat a) {
  require_finite(a, "a Cholesky factorisation");
  a = arma::symmatu(a);
  arma::mat factor;
  for (double lift = 1e-14; !a.is_empty() && !arma::chol(factor, a); lift *= 100) {
    require(lift < 1e-6, Status::numerical_failure, "a Cholesky factorisation failed");
    a.diag() *= 1 + lift;
  }
  return factor;
}

arma::mat solve_upper(const arma::mat& r, arma::mat b, Transpose transpose) {
  require(r.n_rows >= r.n_cols && r.n_cols == b.n_rows, Status::internal_error,
          "a triangular system has the wrong shape");
  require_finite(b, "a triangular system");
  if (!b.is_empty()) {
    char upper = 'U';
    char operation = transpose == Transpose::yes ? 'T' : 'N';
    char unit_diagonal = 'N';
    int size = lapack_size(r.n_cols);
    int ld = lapack_size(r.n_rows);
    int columns = lapack_size(b.n_cols);
    int info = 0;
    arma::lapack::trtrs(&upper, &operation, &unit_diagonal, &size, &columns, r.memptr(), &ld,
                        b.memptr(), &size, &info);
    require(info == 0, Status::numerical_failure, "a triangular system is singular");
  }
  return b;
}

double smallest_singular_value(const arma::mat& r) {
  if (arma::abs(r.diag()).min() == 0) {
    return 0;
  }
  Random random(r.n_cols);
  arma::mat x(r.n_cols, 1);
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
