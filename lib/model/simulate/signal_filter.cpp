#include "model/simulate/signal_filter.hpp"

#include <cmath>

#include "linalg/matrix_vector.hpp"

namespace imrep {

using arma::uword;

double SignalFilter::output(uword i, uword signal) const {
  return inner_product(readout_.colptr(i), estimates.colptr(signal), readout_.n_rows);
}

double SignalFilter::variance(uword i) {
  projection_.set_size(root.n_cols);
  for (uword k = 0; k < root.n_cols; ++k) {
    projection_[k] = inner_product(readout_.colptr(i), root.colptr(k), root.n_rows);
  }
  return sensor_variance_ + arma::dot(projection_, projection_);
}

// With f = root' c: gain = root f / variance, and root -= gain f' / (1 + sqrt(r / variance)).
void SignalFilter::correct(uword i, const double* measured) {
  const double total = variance(i);
  const uword n = root.n_rows;
  gain_.zeros();
  for (uword k = 0; k < root.n_cols; ++k) {
    add_multiple(projection_[k] / total, root.colptr(k), gain_.memptr(), n);
  }
  for (uword k = 0; k < estimates.n_cols; ++k) {
    add_multiple(measured[k] - output(i, k), gain_.memptr(), estimates.colptr(k), n);
  }
  const double share = 1 / (1 + std::sqrt(sensor_variance_ / total));
  for (uword k = 0; k < root.n_cols; ++k) {
    add_multiple(-share * projection_[k], gain_.memptr(), root.colptr(k), n);
  }
}

}  // namespace imrep
