#include "identify/subspace/jet_space.hpp"

#include "linalg/dense.hpp"

namespace imrep {

arma::mat observability_matrix(const arma::mat& a, const arma::mat& c, uword levels) {
  arma::mat stacked(levels * c.n_rows, a.n_cols);
  arma::mat block = c;
  for (uword k = 0; k < levels; ++k) {
    stacked.rows(k * c.n_rows, (k + 1) * c.n_rows - 1) = block;
    block *= a;
  }
  return stacked;
}

arma::mat markov_toeplitz(const StateSpace& system, uword levels) {
  const uword inputs = system.inputs();
  const uword outputs = system.outputs();
  const arma::mat markov =
      arma::join_cols(system.d, observability_matrix(system.a, system.c, levels - 1) * system.b);
  arma::mat toeplitz(levels * outputs, levels * inputs);
  for (uword k = 0; k < levels; ++k) {
    const uword rows = (levels - k) * outputs;
    toeplitz.submat(k * outputs, k * inputs, arma::size(rows, inputs)) = markov.head_rows(rows);
  }
  return toeplitz;
}

arma::mat scaled_least_squares(const arma::mat& a, const arma::mat& b) {
  if (a.is_empty()) {
    return arma::zeros(a.n_cols, b.n_cols);
  }
  arma::rowvec norms = arma::sqrt(arma::sum(arma::square(a)));
  norms.replace(0, 1);
  const arma::mat r = triangular_factor(arma::join_rows(a.each_row() / norms, b));
  const arma::mat x = least_squares(r.head_cols(a.n_cols), r.tail_cols(b.n_cols));
  return x.each_col() / norms.t();
}

}  // namespace imrep
