#include "linalg/dense.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/error.hpp"

extern "C" void dgebal_(const char* job, const int* n, double* a, const int* lda, int* ilo,
                        int* ihi, double* scale, int* info, std::size_t job_length);

namespace imrep {
namespace {

void require_success(bool success, std::string_view operation) {
  require(success, Status::numerical_failure, operation, " failed");
}

// Armadillo takes two equal real eigenvalues for a complex pair, and returns v1 + i v2 and v1 - i
// v2.
void separate_real_vectors(const arma::cx_vec& values, arma::cx_mat& vectors) {
  for (uword j = 0; j + 1 < values.n_elem; ++j) {
    if (values[j].imag() == 0 && arma::any(arma::imag(vectors.col(j)))) {
      for (uword i = 0; i < vectors.n_rows; ++i) {
        vectors(i, j + 1) = vectors(i, j).imag();
        vectors(i, j) = vectors(i, j).real();
      }
    }
  }
}

template <class Matrix>
Matrix solve_square(const Matrix& a, const Matrix& b) {
  require(a.is_finite() && b.is_finite(), Status::numerical_failure,
          "a linear system holds NaN or Inf");
  Matrix x(a.n_cols, b.n_cols, arma::fill::zeros);
  if (!x.is_empty()) {
    require(arma::solve(x, a, b,
                        arma::solve_opts::no_approx + arma::solve_opts::fast +
                            arma::solve_opts::no_sympd + arma::solve_opts::no_band),
            Status::numerical_failure, "a linear system is singular");
  }
  return x;
}

}  // namespace

void require_finite(const arma::mat& a, std::string_view operation) {
  require(a.is_finite(), Status::numerical_failure, operation, " met NaN or Inf");
}

Svd thin_svd(const arma::mat& a) {
  require_finite(a, "an SVD");
  Svd result{arma::mat(a.n_rows, 0), {}, arma::mat(a.n_cols, 0)};
  if (!a.is_empty()) {
    // Divide and conquer is faster; QR iteration converges where it does not.
    require_success(arma::svd_econ(result.u, result.s, result.v, a, "both", "dc") ||
                        arma::svd_econ(result.u, result.s, result.v, a, "both", "std"),
                    "an SVD");
  }
  return result;
}

Svd full_svd(const arma::mat& a) {
  require_finite(a, "an SVD");
  Svd result{arma::eye(a.n_rows, a.n_rows), {}, arma::eye(a.n_cols, a.n_cols)};
  if (!a.is_empty()) {
    require_success(arma::svd(result.u, result.s, result.v, a, "dc") ||
                        arma::svd(result.u, result.s, result.v, a, "std"),
                    "an SVD");
  }
  return result;
}

arma::vec singular_values(const arma::mat& a) {
  require_finite(a, "an SVD");
  arma::vec s;
  require_success(a.is_empty() || arma::svd(s, a), "an SVD");
  return s;
}

Qr thin_qr(const arma::mat& a) {
  require_finite(a, "a QR factorisation");
  Qr result{arma::mat(a.n_rows, 0), arma::mat(0, a.n_cols)};
  require_success(a.is_empty() || arma::qr_econ(result.q, result.r, a), "a QR factorisation");
  return result;
}

arma::mat triangular_factor(arma::mat a) {
  require_finite(a, "a QR factorisation");
  const uword size = std::min(a.n_rows, a.n_cols);
  arma::mat r(size, a.n_cols, arma::fill::zeros);
  if (size == 0) {
    return r;
  }
  constexpr uword block_size = 64;
  require(a.n_rows <= INT32_MAX && a.n_cols <= INT32_MAX / block_size, Status::limit_exceeded,
          "a matrix is too large for LAPACK");
  arma::vec tau(size);
  arma::vec work(block_size * a.n_cols, arma::fill::none);
  auto rows = static_cast<arma::blas_int>(a.n_rows);
  auto columns = static_cast<arma::blas_int>(a.n_cols);
  auto work_size = static_cast<arma::blas_int>(work.n_elem);
  arma::blas_int info = 0;
  arma::lapack::geqrf(&rows, &columns, a.memptr(), &rows, tau.memptr(), work.memptr(), &work_size,
                      &info);
  require_success(info == 0, "a QR factorisation");
  for (uword j = 0; j < a.n_cols; ++j) {
    std::copy_n(a.colptr(j), std::min(j + 1, size), r.colptr(j));
  }
  return r;
}

SymmetricEigen symmetric_eigen(const arma::mat& a) {
  require_finite(a, "an eigenvalue problem");
  SymmetricEigen result;
  require_success(a.is_empty() || arma::eig_sym(result.values, result.vectors, arma::symmatu(a)),
                  "an eigenvalue problem");
  return result;
}

Eigen eigen(const arma::mat& a) {
  require_finite(a, "an eigenvalue problem");
  Eigen result;
  require_success(a.is_empty() || arma::eig_gen(result.values, result.left_vectors, result.vectors,
                                                a, "balance"),
                  "an eigenvalue problem");
  separate_real_vectors(result.values, result.vectors);
  separate_real_vectors(result.values, result.left_vectors);
  return result;
}

arma::cx_vec eigenvalues(const arma::mat& a) {
  require_finite(a, "an eigenvalue problem");
  arma::cx_vec values;
  require_success(a.is_empty() || arma::eig_gen(values, a), "an eigenvalue problem");
  return values;
}

arma::mat solve(const arma::mat& a, const arma::mat& b) {
  return solve_square(a, b);
}

arma::cx_mat solve(const arma::cx_mat& a, const arma::cx_mat& b) {
  return solve_square(a, b);
}

arma::mat least_squares(const arma::mat& a, const arma::mat& b, double cut) {
  const Svd svd = thin_svd(a);
  arma::mat coordinates = svd.u.t() * b;
  for (uword i = 0; i < svd.s.n_elem; ++i) {
    coordinates.row(i) *= svd.s(i) > cut * svd.s(0) ? 1 / svd.s(i) : 0.0;
  }
  return svd.v * coordinates;
}

arma::vec balancing_scales(const arma::mat& a) {
  require_finite(a, "balancing");
  arma::vec scales(a.n_rows);
  if (!a.is_empty()) {
    // No scaling changes the diagonal, but dgebal counts it, and would stop short on a stiff
    // matrix.
    arma::mat couplings = a;
    couplings.diag().zeros();
    const auto size = static_cast<int>(a.n_rows);
    int first = 0;
    int last = 0;
    int info = 0;
    dgebal_("S", &size, couplings.memptr(), &size, &first, &last, scales.memptr(), &info, 1);
    require_success(info == 0, "balancing");
  }
  return scales;
}

arma::mat exponential(const arma::mat& a) {
  if (a.is_empty()) {
    return a;
  }
  const arma::vec scales = balancing_scales(a);
  const arma::mat similarity = (1 / scales) * scales.t();
  arma::mat x = a % similarity;
  const double norm = arma::norm(x, 1);
  require(std::isfinite(norm), Status::numerical_failure, "a matrix exponential overflowed");
  // The [7/7] Pade approximant is exact to rounding for norms up to 0.95 (Higham, 2005).
  const int squarings = norm > 0.95 ? static_cast<int>(std::ceil(std::log2(norm / 0.95))) : 0;
  x *= std::ldexp(1.0, -squarings);
  constexpr std::array<double, 8> pade{17297280, 8648640, 1995840, 277200, 25200, 1512, 56, 1};
  const arma::mat square = x * x;
  arma::mat power = arma::eye(arma::size(a));
  arma::mat even = pade[0] * power;
  arma::mat odd = pade[1] * power;
  for (std::size_t k = 2; k < pade.size(); k += 2) {
    power *= square;
    even += pade[k] * power;
    odd += pade[k + 1] * power;
  }
  odd = x * odd;
  arma::mat result = imrep::solve(arma::mat(even - odd), arma::mat(even + odd));
  for (int k = 0; k < squarings; ++k) {
    result *= result;
  }
  return result / similarity;
}

}  // namespace imrep
