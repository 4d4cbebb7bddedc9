// Noise that the likelihood pretends each output to carry, so that nothing finer than the misfit
// counts as evidence. It is never added to the samples: only its expected share of a sum is.
#pragma once

#include <armadillo>

#include "signal/noise/arma_model.hpp"

namespace imrep {

class MisfitFloor {
 public:
  // `spectra` has a column per output and a row per octave, from the Nyquist frequency down, in
  // variances of white noise. Without rows, only a converter's rounding is left.
  explicit MisfitFloor(arma::mat spectra = {});

  const arma::mat& spectra() const { return spectra_; }
  bool is_zero() const { return zero_; }

  // What the floor adds, per sample, to the Gram matrix of an output's innovation and its
  // derivatives by the disturbance's parameters.
  arma::mat moments(arma::uword output, const ArmaModel& disturbance, bool with_slopes) const;

  // Noise with about that spectrum, always the same.
  arma::vec sample(arma::uword output, arma::uword rows) const;

 private:
  arma::cx_vec inverse_responses(const ArmaModel& disturbance) const;

  arma::mat spectra_;
  bool zero_;
  arma::cx_vec lags_;  // 1/q for each band of the quadrature
  arma::vec shares_;   // of the frequency axis
  arma::mat levels_;   // of the floor, per band and output
};

}  // namespace imrep
