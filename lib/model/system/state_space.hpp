#pragma once

#include <armadillo>

namespace imrep {

// dx/dt = a x + b u, y = c x + d u. The order may be zero.
struct StateSpace {
  arma::mat a;
  arma::mat b;
  arma::mat c;
  arma::mat d;

  arma::uword order() const { return a.n_rows; }
  arma::uword inputs() const { return d.n_cols; }
  arma::uword outputs() const { return d.n_rows; }
};

}  // namespace imrep
