#include "signal/noise/autoregression.hpp"

#include <algorithm>
#include <cmath>

namespace imrep {

using arma::uword;

double Autoregression::correlation_time() const {
  if (whitener.is_empty()) {
    return 1;
  }
  // By Parseval it is mean(S^2) / mean(S)^2 for the spectrum S. The grid is uniform in v, where
  // omega = pi v^3, to resolve the peak that a drift has at zero.
  constexpr int points = 400;
  double first = 0;
  double second = 0;
  for (int k = 0; k < points; ++k) {
    const double v = (k + 0.5) / points;
    const std::complex<double> z = std::polar(1.0, arma::datum::pi * v * v * v);
    std::complex<double> response = 0;
    for (uword i = whitener.n_elem; i-- > 0;) {
      response = (response + whitener[i]) * z;
    }
    const double spectrum = 1 / std::norm(1.0 + response);
    first += 3 * v * v / points * spectrum;
    second += 3 * v * v / points * spectrum * spectrum;
  }
  return std::max(second / (first * first), 1.0);
}

arma::vec Autoregression::whiten(const arma::vec& signal) const {
  const uword order = whitener.n_elem;
  arma::vec result(signal.n_elem, arma::fill::zeros);
  if (signal.n_elem > order) {
    const uword last = signal.n_elem - 1;
    result.subvec(order, last) = signal.subvec(order, last);
    for (uword i = 1; i <= order; ++i) {
      result.subvec(order, last) += whitener[i - 1] * signal.subvec(order - i, last - i);
    }
  }
  return result.replace(arma::datum::nan, 0);
}

Autoregression autoregression_of(const arma::vec& signal, uword max_order) {
  const uword length = signal.n_elem;
  const uword orders = std::min(max_order, length / 10);
  arma::vec filled = signal;
  double present = 0;
  for (double& value : filled) {
    present += std::isnan(value) ? 0 : 1;
    value = std::isnan(value) ? 0 : value;
  }
  arma::vec covariance(orders + 1);
  for (uword lag = 0; lag <= orders; ++lag) {
    covariance[lag] = arma::dot(filled.head(length - lag), filled.tail(length - lag));
  }
  Autoregression best;
  Autoregression model;
  double best_score = 0;
  for (uword order = 1; order <= orders && covariance[0] > 0 && model.innovation > 1e-12; ++order) {
    // Levinson's recursion.
    double unexplained = covariance[order];
    for (uword i = 1; i < order; ++i) {
      unexplained += model.whitener[i - 1] * covariance[order - i];
    }
    const double reflection =
        std::clamp(-unexplained / (covariance[0] * model.innovation), -1 + 1e-9, 1 - 1e-9);
    const arma::vec mirrored = arma::reverse(model.whitener);
    model.whitener = arma::join_cols(model.whitener + reflection * mirrored, arma::vec{reflection});
    model.innovation *= 1 - reflection * reflection;
    const double score = present * std::log(model.innovation) + order * std::log(present);
    if (score < best_score) {
      best_score = score;
      best = model;
    }
  }
  return best;
}

}  // namespace imrep
