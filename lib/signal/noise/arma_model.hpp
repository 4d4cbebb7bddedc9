// Coloured noise as an autoregressive moving average, v = H(q) e with white e.
#pragma once

#include <armadillo>
#include <complex>

#include "signal/noise/whitener.hpp"

namespace imrep {

// H is a product of sections (1 - z1/q - z2/q^2) / (1 - p1/q - p2/q^2); at an odd order the last is
// of first order. Each polynomial is given by the inverse hyperbolic tangents of its partial
// autocorrelations, so that all values are stable and a drift or a hum lies at a finite distance.
struct ArmaModel {
  arma::vec poles;
  arma::vec zeros;

  arma::uword order() const { return poles.n_elem; }

  // The order, and one more for each resonance, whose frequency had to be searched for.
  arma::uword complexity() const;

  // The poles' coordinates, then the zeros'.
  arma::uword parameters() const { return 2 * order(); }
  double& parameter(arma::uword k) { return k < order() ? poles[k] : zeros[k - order()]; }
  double parameter(arma::uword k) const { return k < order() ? poles[k] : zeros[k - order()]; }

  // The largest size of a coordinate. Its root then lies within 2e-6 of the unit circle.
  double bound(arma::uword k) const { return k < order() ? 8 : 7; }
  void confine();
  bool presses_on_bound(arma::uword k, double push) const {
    return (push < 0 ? -parameter(k) : parameter(k)) >= bound(k);
  }

  Cascade cascade() const;
};

// 1 / H where 1/q = lag.
std::complex<double> inverse_response(const Cascade& filter, std::complex<double> lag);

inline constexpr arma::uword highest_arma_order = 2 * Cascade::most_sections;

ArmaModel first_order_arma(double pole, double zero);
ArmaModel second_order_arma(std::complex<double> pole, std::complex<double> zero);
ArmaModel operator*(const ArmaModel& left, const ArmaModel& right);

// The model with one pole and one zero less, or a pair of each, in every way that keeps it real.
std::vector<ArmaModel> reductions_of(const ArmaModel& model);

// With slopes, it also gives the derivatives by the model's parameters. The usual tolerance is
// that to which a fit converges.
Whitener whitener_of(const ArmaModel& model, bool with_slopes, double tolerance = 0.01);

// z[k+1] = a z[k] + k e[k], v[k] = c z[k] + e[k].
struct InnovationsForm {
  arma::mat a;
  arma::vec k;
  arma::rowvec c;
};

InnovationsForm innovations_form(const ArmaModel& model);

}  // namespace imrep
