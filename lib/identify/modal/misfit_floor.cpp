#include "identify/modal/misfit_floor.hpp"

#include <algorithm>
#include <numbers>
#include <vector>

#include "base/random.hpp"

namespace imrep {

using arma::uword;

// The bands are a sixteenth of the axis wide, and at most half an octave.
MisfitFloor::MisfitFloor(arma::mat spectra)
    : spectra_(std::move(spectra)), zero_(spectra_.is_empty() || spectra_.is_zero()) {
  constexpr double widest = std::numbers::pi / 16;
  const double lowest = is_zero() ? widest : std::ldexp(std::numbers::pi, -int(spectra_.n_rows));
  std::vector<double> edges{std::numbers::pi};
  while (edges.back() > 1.01 * lowest) {
    edges.push_back(std::max(edges.back() - widest, is_zero() ? 0 : edges.back() / 1.42));
  }
  edges.push_back(0);
  const uword bands = edges.size() - 1;
  lags_.set_size(bands);
  shares_.set_size(bands);
  levels_.zeros(bands, is_zero() ? 0 : spectra_.n_cols);
  for (uword b = 0; b < bands; ++b) {
    const double half_width = (edges[b] - edges[b + 1]) / 2;
    const double centre = edges[b] - half_width;
    // Inside the unit circle, a response is the geometric mean over its band.
    lags_[b] = std::polar(std::exp(-half_width), -centre);
    shares_[b] = 2 * half_width / std::numbers::pi;
    if (!is_zero()) {
      const double octave =
          std::clamp(std::log2(std::numbers::pi / centre) - 0.5, 0.0, spectra_.n_rows - 1.0);
      const double part = octave - std::floor(octave);
      levels_.row(b) = (1 - part) * spectra_.row(static_cast<uword>(octave)) +
                       part * spectra_.row(static_cast<uword>(std::ceil(octave)));
    }
  }
}

// Scaled to the geometric mean 1 that 1 / H has exactly, or a fit would feed on the quadrature's
// error.
arma::cx_vec MisfitFloor::inverse_responses(const ArmaModel& disturbance) const {
  const Cascade filter = disturbance.cascade();
  arma::cx_vec responses(lags_.n_elem);
  double logarithm = 0;
  for (uword b = 0; b < lags_.n_elem; ++b) {
    responses[b] = inverse_response(filter, lags_[b]);
    logarithm += is_zero() ? 0 : shares_[b] * std::log(std::norm(responses[b]));
  }
  return responses * std::exp(-logarithm / 2);
}

arma::mat MisfitFloor::moments(uword output, const ArmaModel& disturbance, bool with_slopes) const {
  // In a filtered log most of the band is all but empty, and 1 / H would magnify it until it
  // outweighs the rest. Under white noise the rounding is in the residual already.
  constexpr double rounding = 3e-4 * 3e-4;  // of 12 bits that span four standard deviations
  constexpr double increment = 1e-5;
  arma::vec weights = rounding * shares_;
  if (!levels_.is_empty()) {
    weights += shares_ % levels_.col(output);
  }
  if (disturbance.order() == 0) {
    return {levels_.is_empty() ? 0 : arma::dot(shares_, levels_.col(output))};
  }
  arma::cx_mat rows(lags_.n_elem, 1 + (with_slopes ? disturbance.parameters() : 0));
  rows.col(0) = inverse_responses(disturbance);
  for (uword k = 1; k < rows.n_cols; ++k) {
    ArmaModel nudged = disturbance;
    nudged.parameter(k - 1) += increment;
    rows.col(k) = (inverse_responses(nudged) - rows.col(0)) / increment;
  }
  arma::mat parts = arma::join_cols(arma::real(rows), arma::imag(rows));
  parts.each_col() %= arma::sqrt(arma::join_cols(weights, weights));
  arma::mat gram = parts.t() * parts;
  gram[0] = std::max(gram[0] - rounding, 0.0);
  return gram;
}

// Haar's wavelets with random signs.
arma::vec MisfitFloor::sample(uword output, uword rows) const {
  Random random(0);
  arma::vec noise(rows, arma::fill::zeros);
  for (uword octave = 0, half = 1; octave < spectra_.n_rows; ++octave, half *= 2) {
    double height = std::sqrt(spectra_(octave, output) / (2 * half));
    for (uword k = 0; k < rows && height != 0; ++k) {
      if (k % half == 0) {
        height = k % (2 * half) != 0 || random.below(2) == 0 ? -height : height;
      }
      noise[k] += height;
    }
  }
  return noise;
}

}  // namespace imrep
