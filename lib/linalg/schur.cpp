#include "linalg/schur.hpp"

#include <algorithm>
#include <vector>

#include "base/error.hpp"
#include "linalg/dense.hpp"

extern "C" void dtrsen_(const char* job, const char* compq, const int* select, const int* n,
                        double* t, const int* ldt, double* q, const int* ldq, double* wr,
                        double* wi, int* m, double* s, double* sep, double* work, const int* lwork,
                        int* iwork, const int* liwork, int* info, std::size_t job_length,
                        std::size_t compq_length);

namespace imrep {
namespace {

// From q' a q = [t11 t12; 0 t22], where t11 has `size` rows: [I y; 0 I] removes t12 when
// t11 y - y t22 = -t12.
SpectralSplit decoupled_parts(const arma::mat& q, const arma::mat& t, uword size) {
  const uword rest = t.n_rows - size;
  const arma::mat top = t.head_rows(size);
  const arma::mat t11 = top.head_cols(size);
  const arma::mat t22 = arma::mat(t.tail_rows(rest)).tail_cols(rest);
  const arma::mat y = solve_sylvester(t11, -t22, -top.tail_cols(rest));
  const arma::mat q1 = q.head_cols(size);
  const arma::mat q2 = q.tail_cols(rest);
  return {{t11, q1, q1.t() - y * q2.t()}, {t22, q1 * y + q2, q2.t()}};
}

// A cut in [low, high] that lies in the widest gap between the values.
double cut_in_widest_gap(const arma::vec& values, double low, double high) {
  std::vector<double> edges(values.begin(), values.end());
  edges.insert(edges.end(), {-arma::datum::inf, arma::datum::inf});
  std::sort(edges.begin(), edges.end());
  double widest = 0;
  double cut = high;
  for (std::size_t k = 1; k < edges.size(); ++k) {
    if (edges[k] > low && edges[k - 1] < high && edges[k] - edges[k - 1] > widest) {
      widest = edges[k] - edges[k - 1];
      cut = (std::max(edges[k - 1], low) + std::min(edges[k], high)) / 2;
    }
  }
  return cut;
}

// Moves the selected eigenvalues of a real Schur form to the top, and returns their number.
uword move_to_top(const std::vector<int>& selected, arma::mat& q, arma::mat& t) {
  const auto n = static_cast<int>(t.n_rows);
  const int one = 1;
  arma::mat scratch(t.n_rows, 3);
  int size = 0;
  int integer_work = 0;
  int info = 0;
  double unused_condition = 0;
  double unused_separation = 0;
  dtrsen_("N", "V", selected.data(), &n, t.memptr(), &n, q.memptr(), &n, scratch.colptr(0),
          scratch.colptr(1), &size, &unused_condition, &unused_separation, scratch.colptr(2), &n,
          &integer_work, &one, &info, 1, 1);
  require(info == 0, Status::numerical_failure, "some poles are too close to be separated");
  return static_cast<uword>(size);
}

}  // namespace

ComplexSchur complex_schur(const arma::mat& a) {
  require_finite(a, "a Schur factorisation");
  ComplexSchur schur;
  const arma::cx_mat complex_a(a, arma::mat(arma::size(a), arma::fill::zeros));
  require(a.is_empty() || arma::schur(schur.z, schur.t, complex_a), Status::numerical_failure,
          "a Schur factorisation failed");
  return schur;
}

SpectralSplit split_by_real_part(const arma::mat& a, double low, double high) {
  require_finite(a, "a Schur factorisation");
  if (a.is_empty()) {
    return {};
  }
  arma::mat q;
  arma::mat t;
  require(arma::schur(q, t, a), Status::numerical_failure, "a Schur factorisation failed");
  // LAPACK's 2 x 2 blocks have their real part on the diagonal.
  const double cut = cut_in_widest_gap(t.diag(), low, high);
  std::vector<int> selected(a.n_rows);
  for (uword i = 0; i < a.n_rows; ++i) {
    selected[i] = static_cast<int>(t(i, i) < cut);
  }
  const uword size = move_to_top(selected, q, t);
  return decoupled_parts(q, t, size);
}

SpectralSplit split_off_null_part(const arma::mat& a) {
  const uword n = a.n_rows;
  arma::mat q = arma::eye(n, n);
  const double negligible = n > 0 ? 4 * n * arma::datum::eps * singular_values(a)(0) : 0;
  uword size = 0;
  while (size < n) {
    const arma::mat rest = q.tail_cols(n - size);
    const Svd svd = full_svd(rest.t() * a * rest);
    const uword nullity = arma::accu(svd.s <= negligible);
    if (nullity == 0) {
      break;
    }
    q.tail_cols(n - size) = rest * arma::fliplr(svd.v);
    size += nullity;
  }
  return decoupled_parts(q, q.t() * a * q, size);
}

GeneralisedEigenvalues generalised_eigenvalues(arma::mat e, arma::mat a) {
  require_finite(e, "the QZ iteration");
  require_finite(a, "the QZ iteration");
  arma::vec real(a.n_rows);
  arma::vec imaginary(a.n_rows);
  arma::vec beta(a.n_rows);
  if (!a.is_empty()) {
    char no_vectors = 'N';
    auto size = static_cast<arma::blas_int>(a.n_rows);
    arma::blas_int one = 1;
    arma::blas_int work_size = 72 * size;  // at least 8 n; the rest lets its QR work in blocks
    arma::blas_int info = 0;
    arma::vec work(work_size);
    double unused = 0;
    arma::lapack::ggev(&no_vectors, &no_vectors, &size, a.memptr(), &size, e.memptr(), &size,
                       real.memptr(), imaginary.memptr(), beta.memptr(), &unused, &one, &unused,
                       &one, work.memptr(), &work_size, &info);
    require(info == 0, Status::numerical_failure, "the QZ iteration did not converge");
  }
  return {arma::cx_vec(real, imaginary), std::move(beta)};
}

arma::mat solve_sylvester(const arma::mat& a, const arma::mat& b, const arma::mat& c) {
  arma::mat x(a.n_rows, b.n_rows, arma::fill::zeros);
  if (!x.is_empty()) {
    require(a.is_finite() && b.is_finite() && c.is_finite() &&
                arma::sylvester(x, a, b, arma::mat(-c)) && x.is_finite(),
            Status::numerical_failure, "a Sylvester equation could not be solved");
  }
  return x;
}

}  // namespace imrep
