#include "identify/fit/output_lags.hpp"

namespace imrep {
namespace {

using arma::uword;

// The states are the coefficients of the last unit of time in orthonormal Legendre polynomials.
StateSpace unit_delay(uword states) {
  const arma::vec norms = arma::sqrt(2 * arma::regspace(0, states - 1) + 1);
  StateSpace delay{-norms * norms.t(), norms, norms.t(), arma::zeros(1, 1)};
  for (uword i = 0; i < states; ++i) {
    delay.b[i] *= i % 2 == 0 ? 1 : -1;
    for (uword j = 0; j < i; ++j) {
      delay.a(i, j) *= (i - j) % 2 == 0 ? 1 : -1;
    }
  }
  return delay;
}

}  // namespace

// [A B; C D] becomes rows [A B; C D] columns + fixed, which carries the uncertainty along.
Model with_output_lags(Model model, const arma::vec& lags, uword states) {
  const StateSpace& plant = model.system;
  const uword n = plant.order();
  const uword m = plant.inputs();
  const uword p = plant.outputs();
  const uword order = n + states * arma::accu(lags > 0);
  const StateSpace delay = unit_delay(states);
  arma::mat rows(order + p, n + p, arma::fill::zeros);
  arma::mat columns(n + m, order + m, arma::fill::zeros);
  arma::mat fixed(order + p, order + m, arma::fill::zeros);
  for (uword i = 0; i < n; ++i) {
    rows(i, i) = columns(i, i) = 1;
  }
  columns.submat(n, order, arma::size(m, m)).eye();
  for (uword output = 0, first = n; output < p; ++output) {
    if (lags[output] == 0) {
      rows(order + output, n + output) = 1;
      continue;
    }
    const arma::span own(first, first + states - 1);
    fixed(own, own) = delay.a / lags[output];
    fixed(order + output, own) = delay.c;
    rows(own, n + output) = delay.b / lags[output];
    first += states;
  }
  const auto moved = [&](const arma::vec& theta) {
    const arma::mat matrix = rows * arma::reshape(theta.head((n + p) * (n + m)), n + p, n + m);
    return arma::vec(arma::join_cols(arma::vectorise(matrix * columns), theta.tail(m)));
  };
  Uncertainty& uncertainty = model.uncertainty;
  arma::mat factor(fixed.n_elem + m, uncertainty.factor.n_cols);
  for (uword axis = 0; axis < factor.n_cols; ++axis) {
    arma::vec theta((n + p) * (n + m) + m, arma::fill::zeros);
    theta(uncertainty.entries) = uncertainty.factor.col(axis);
    factor.col(axis) = moved(theta);
  }
  uncertainty.entries = arma::find(arma::any(factor != 0, 1));
  uncertainty.factor = factor.rows(uncertainty.entries);
  fixed += rows *
           arma::join_cols(arma::join_rows(plant.a, plant.b), arma::join_rows(plant.c, plant.d)) *
           columns;
  const arma::mat top = fixed.head_rows(order);
  const arma::mat bottom = fixed.tail_rows(p);
  model.system = {top.head_cols(order), top.tail_cols(m), bottom.head_cols(order),
                  bottom.tail_cols(m)};
  return model;
}

}  // namespace imrep
