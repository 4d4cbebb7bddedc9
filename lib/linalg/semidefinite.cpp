#include "linalg/semidefinite.hpp"

#include "base/error.hpp"
#include "linalg/dense.hpp"

namespace imrep {

std::optional<arma::mat> shifted_cholesky(arma::mat h, double shift) {
  require_finite(h, "a fit");
  for (uword i = 0; i < h.n_rows; ++i) {
    h.at(i, i) += shift;
  }
  auto order = static_cast<arma::blas_int>(h.n_rows);
  char triangle = 'L';
  arma::blas_int info = 0;
  if (order > 0) {
    arma::lapack::potrf(&triangle, &order, h.memptr(), &order, &info);
  }
  return info == 0 ? std::optional(std::move(h)) : std::nullopt;
}

arma::mat solve_with_cholesky(const arma::mat& l, arma::mat rhs) {
  require_finite(rhs, "a fit");
  auto order = static_cast<arma::blas_int>(l.n_rows);
  auto columns = static_cast<arma::blas_int>(rhs.n_cols);
  char triangle = 'L';
  arma::blas_int info = 0;
  if (!rhs.is_empty()) {
    // dpotrs only reads the factor.
    arma::lapack::potrs(&triangle, &order, &columns, const_cast<double*>(l.memptr()), &order,
                        rhs.memptr(), &order, &info);
  }
  require(info == 0, Status::internal_error, "dpotrs refused its argument ", -info);
  return rhs;
}

arma::mat solve_semidefinite(const arma::mat& h, const arma::vec& size, const arma::mat& rhs) {
  if (h.is_empty()) {
    return rhs;
  }
  arma::vec scale = size;
  scale.transform([](double entry) { return entry > 1e-200 ? 1 / std::sqrt(entry) : 0.0; });
  arma::mat scaled = h.each_col() % scale;
  scaled.each_row() %= scale.t();
  for (const double ridge : {2e-14, 1e-12, 1e-10, 1e-7, 1e-3}) {
    if (const std::optional<arma::mat> factor = shifted_cholesky(scaled, ridge)) {
      return solve_with_cholesky(*factor, rhs.each_col() % scale).each_col() % scale;
    }
  }
  fail(Status::numerical_failure, "the equations of a fit are not positive definite");
}

arma::mat eliminate_leading(arma::mat& system, const arma::vec& size, uword count) {
  const arma::mat top = system.head_rows(count);
  const arma::mat coupling = top.tail_cols(system.n_cols - count);
  arma::mat response = solve_semidefinite(top.head_cols(count), size.head(count), coupling);
  if (count > 0) {
    const arma::mat left = system.head_cols(count);
    arma::mat rest(system.n_rows - count, system.n_cols - count, arma::fill::none);
    if (!rest.is_empty()) {
      rest = system.submat(count, count, arma::size(rest));
    }
    rest -= left.tail_rows(rest.n_rows) * response;
    system = std::move(rest);
  }
  return response;
}

}  // namespace imrep
