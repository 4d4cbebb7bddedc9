#include "model/system/band.hpp"

#include <algorithm>
#include <cmath>

namespace imrep {

using arma::uword;

std::optional<BandFault> fault_of_band(const Band& band, const StateSpace& system) {
  for (const auto& [rival, delays] : band.rivals) {
    if (!rival.a.is_finite() || !rival.b.is_finite() || !rival.c.is_finite() ||
        !rival.d.is_finite() || !delays.is_finite() || arma::any(delays < 0)) {
      return BandFault{"rivals", "holds NaN, Inf or a negative dead time"};
    }
  }
  const arma::vec& w = band.frequencies;
  if (w.is_empty()) {
    return std::nullopt;
  }
  if (!w.is_finite() || w[0] <= 0 || !w.is_sorted("strictascend")) {
    return BandFault{"frequencies", "must be positive, and rise"};
  }
  if (arma::size(band.unseen) != arma::size(system.outputs(), system.inputs(), w.n_elem) ||
      !band.unseen.is_finite() || band.unseen.min() < 0) {
    return BandFault{"unseen", "must hold an error of 0 or more for each pair and frequency"};
  }
  return std::nullopt;
}

arma::vec unseen_response(const Band& band, uword output, uword input,
                          const arma::vec& frequencies) {
  const arma::vec& knots = band.frequencies;
  arma::vec errors(frequencies.n_elem, arma::fill::zeros);
  for (uword k = 0; k < frequencies.n_elem; ++k) {
    const uword next = std::upper_bound(knots.begin(), knots.end(), frequencies[k]) - knots.begin();
    if (next == 0) {
      continue;
    }
    errors[k] = band.unseen(output, input, next - 1);
    if (next < knots.n_elem) {
      const double part =
          std::log(frequencies[k] / knots[next - 1]) / std::log(knots[next] / knots[next - 1]);
      errors[k] = std::lerp(errors[k], band.unseen(output, input, next), part);
    }
  }
  return errors;
}

}  // namespace imrep
