#include "linalg/semidefinite.hpp"

#include "linalg/arrow.hpp"

namespace imrep {

using arma::uword;

arma::vec unit_scales(arma::vec diagonal) {
  return diagonal.transform(
      [](double entry) { return entry > 1e-200 ? 1 / std::sqrt(entry) : 0.0; });
}

arma::mat solve_semidefinite(const arma::mat& h, const arma::vec& size, const arma::mat& rhs) {
  if (h.is_empty()) {
    return rhs;
  }
  const arma::vec scale = unit_scales(size);
  ArrowMatrix scaled{{}, h};
  scaled.scale(scale);
  return ArrowCholesky::with_least_ridge(scaled).solve(rhs.each_col() % scale).each_col() % scale;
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
