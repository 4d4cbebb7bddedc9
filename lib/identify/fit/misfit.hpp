// How much of a residual is the plant's departure from any linear model, and not noise.
#pragma once

#include <armadillo>

#include "identify/fit/linear_fit.hpp"

namespace imrep {

// The free run of a fit, octave by octave from the Nyquist frequency down; a column per output.
// Powers are in variances of white noise, and NaN where no samples tell them.
struct Octaves {
  arma::mat samples;     // that the octave holds
  arma::mat residual;    // the mean power
  arma::mat background;  // the power that the residual's median size speaks for
  arma::mat response;    // the mean power of the simulated output
  arma::mat fresh;       // where the inputs repeat, the power that does not repeat with them
  arma::vec spacing;     // of each output's samples, in steps
  double repeats = 1;
};

Octaves octaves_of(const FitData& data, const ModalPlant& plant);

// -2 log likelihood per sample, under a disturbance whose spectrum is flat within each octave
// (Whittle).
double octave_cost(const FitData& data, const ModalPlant& plant);

// The power that a residual has beyond that of noise of its median size, where the samples tell.
arma::mat bursts_in(const Octaves& octaves);

inline constexpr double misfit_worth = 16;  // samples

// The spectra of a MisfitFloor under which the misfit of each octave is worth so much.
arma::mat misfit_spectra(const Octaves& octaves);

}  // namespace imrep
