#include "model/system/resolvent.hpp"

#include "linalg/dense.hpp"
#include "linalg/schur.hpp"
#include "model/system/state_scaling.hpp"

namespace imrep {

Resolvent::Resolvent(const StateSpace& system) : d_(system.d) {
  const ScaledStates scaled = scale_states(system);
  const ComplexSchur schur = complex_schur(scaled.system.a);
  triangle_ = schur.t;
  basis_ = arma::mat(arma::diagmat(scaled.scales)) * schur.z;
  inverse_basis_ = schur.z.t() * arma::mat(arma::diagmat(1 / scaled.scales));
  b_ = inverse_basis_ * system.b;
  c_ = system.c * basis_;
}

arma::cx_vec Resolvent::solve_right(std::complex<double> s, arma::cx_vec b) const {
  for (uword j = b.n_elem; j-- > 0;) {
    b[j] /= s - triangle_.at(j, j);
    for (uword i = 0; i < j; ++i) {
      b[i] += triangle_.at(i, j) * b[j];
    }
  }
  return b;
}

arma::cx_vec Resolvent::solve_left(std::complex<double> s, arma::cx_vec c) const {
  for (uword j = 0; j < c.n_elem; ++j) {
    for (uword i = 0; i < j; ++i) {
      c[j] += c[i] * triangle_.at(i, j);
    }
    c[j] /= s - triangle_.at(j, j);
  }
  return c;
}

arma::cx_mat Resolvent::transfer_matrix(std::complex<double> s) const {
  constexpr uword many_inputs = 8;  // from which BLAS is worth a copy of the triangle
  arma::cx_mat states;
  if (b_.n_cols >= many_inputs && !triangle_.is_empty()) {
    arma::cx_mat shifted = -triangle_;
    shifted.diag() += s;
    // On a pole LAPACK gives up, and the division below marks what is infinite.
    if (arma::solve(states, arma::trimatu(shifted), b_,
                    arma::solve_opts::fast + arma::solve_opts::no_approx)) {
      return arma::cx_mat(c_ * states) + d_;
    }
  }
  states.set_size(arma::size(b_));
  for (uword j = 0; j < states.n_cols; ++j) {
    states.col(j) = solve_right(s, b_.col(j));
  }
  return arma::cx_mat(c_ * states) + d_;
}

Resolvent::Entry Resolvent::entry(std::complex<double> s, uword output, uword input) const {
  const uword n = triangle_.n_rows;
  const arma::cx_vec readout = c_.row(output).st();
  const arma::cx_vec state = solve_right(s, b_.col(input));
  Entry entry{arma::accu(readout % state) + d_(output, input),
              arma::zeros<arma::cx_vec>(n + d_.n_rows), arma::zeros<arma::cx_vec>(n + d_.n_cols)};
  entry.left.head(n) = (solve_left(s, readout).st() * inverse_basis_).st();
  entry.right.head(n) = basis_ * state;
  entry.left[n + output] = 1;
  entry.right[n + input] = 1;
  return entry;
}

}  // namespace imrep
