// (sI - A)^-1 at many points, for the price of one Schur form and then n^2 a vector.
#pragma once

#include <armadillo>
#include <complex>

#include "model/system/state_space.hpp"

namespace imrep {

// On a pole the results are not finite.
class Resolvent {
 public:
  explicit Resolvent(const StateSpace& system);

  arma::cx_vec poles() const { return triangle_.diag(); }

  arma::cx_mat transfer_matrix(std::complex<double> s) const;

  // One entry of it, with the vectors that give its change: left.st() * d[A B; C D] * right.
  struct Entry {
    std::complex<double> value;
    arma::cx_vec left;
    arma::cx_vec right;
  };
  Entry entry(std::complex<double> s, arma::uword output, arma::uword input) const;

 private:
  arma::cx_vec solve_right(std::complex<double> s, arma::cx_vec b) const;
  arma::cx_vec solve_left(std::complex<double> s, arma::cx_vec c) const;

  arma::cx_mat triangle_;  // A = basis * triangle * inverse_basis
  arma::cx_mat basis_;
  arma::cx_mat inverse_basis_;
  arma::cx_mat b_;
  arma::cx_mat c_;
  arma::mat d_;
};

}  // namespace imrep
