#include "linalg/semidefinite.hpp"

#include "base/error.hpp"
#include "linalg/dense.hpp"

namespace imrep {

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

arma::mat solve_lower(const arma::mat& l, arma::mat rhs, bool transposed) {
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

arma::mat solve_with_cholesky(const arma::mat& l, arma::mat rhs) {
  return solve_lower(l, solve_lower(l, std::move(rhs)), true);
}

arma::vec unit_scales(arma::vec diagonal) {
  return diagonal.transform(
      [](double entry) { return entry > 1e-200 ? 1 / std::sqrt(entry) : 0.0; });
}

arma::mat ridged_cholesky(arma::mat h, const arma::vec& scale) {
  h.each_col() %= scale;
  h.each_row() %= scale.t();
  for (const double ridge : {2e-14, 1e-12, 1e-10, 1e-7, 1e-3}) {
    if (auto factor = shifted_cholesky(h, arma::vec(h.n_rows, arma::fill::value(ridge)))) {
      return std::move(*factor);
    }
  }
  fail(Status::numerical_failure, "the equations of a fit are not positive definite");
}

arma::mat solve_semidefinite(const arma::mat& h, const arma::vec& size, const arma::mat& rhs) {
  if (h.is_empty()) {
    return rhs;
  }
  const arma::vec scale = unit_scales(size);
  return solve_with_cholesky(ridged_cholesky(h, scale), rhs.each_col() % scale).each_col() % scale;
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
