#include "signal/differentiate/local_basis.hpp"

#include <cmath>
#include <numeric>

namespace imrep {

using arma::uword;

LocalBasis::LocalBasis(const arma::vec& nodes, const arma::vec& weights, uword degree)
    : nodes_(nodes),
      root_weights_(arma::sqrt(weights)),
      columns_(nodes.n_elem, degree + 1, arma::fill::none),
      recurrence_(degree + 1, degree + 1) {
  const uword size = nodes.n_elem;
  if (size <= degree) {
    return;
  }
  // Where less of a new column is left, it is mostly rounding.
  constexpr double dependent = 1e-7;
  for (uword j = 0; j <= degree; ++j) {
    double* column = columns_.colptr(j);
    const auto norm = [&] {
      return std::sqrt(std::transform_reduce(column, column + size, column, 0.0));
    };
    for (uword i = 0; i < size; ++i) {
      column[i] = j == 0 ? root_weights_[i] : nodes[i] * columns_.at(i, j - 1);
    }
    const double initial = norm();
    double left = initial;
    for (int pass = 0; pass < 2 && (pass == 0 || left < initial / 2); ++pass) {
      for (uword earlier = 0; earlier < j; ++earlier) {
        const double* other = columns_.colptr(earlier);
        const double overlap = std::transform_reduce(column, column + size, other, 0.0);
        recurrence_.at(earlier, j) += overlap;
        for (uword i = 0; i < size; ++i) {
          column[i] -= overlap * other[i];
        }
      }
      left = norm();
    }
    if (!(left > dependent * initial)) {
      return;
    }
    recurrence_.at(j, j) = left;
    columns_.col(j) *= 1 / left;
  }
  complete_ = true;
}

// Derivative k of x q is x q^(k) + k q^(k-1).
arma::vec LocalBasis::derivatives_at(double point, uword derivative) const {
  arma::vec lower(columns_.n_cols);
  arma::vec values(columns_.n_cols);
  for (uword k = 0; k <= derivative; ++k) {
    lower = values;
    values[0] = k == 0 ? 1 / recurrence_.at(0, 0) : 0;
    for (uword j = 1; j < values.n_elem; ++j) {
      const double known =
          std::inner_product(values.begin(), values.begin() + j, recurrence_.colptr(j), 0.0);
      values[j] = (point * values[j - 1] + k * lower[j - 1] - known) / recurrence_.at(j, j);
    }
  }
  return values;
}

arma::vec LocalBasis::coefficients(const double* values) const {
  return columns_.t() * arma::vec(arma::vec(values, nodes_.n_elem) % root_weights_);
}

arma::vec LocalBasis::taps_with(const arma::vec& moments) const {
  return root_weights_ % (columns_ * moments);
}

arma::vec LocalBasis::moments_of(const arma::vec& taps) const {
  arma::vec moments(columns_.n_cols);
  for (uword i = 0; i < nodes_.n_elem; ++i) {
    moments += taps[i] * derivatives_at(nodes_[i], 0);
  }
  return moments;
}

}  // namespace imrep
