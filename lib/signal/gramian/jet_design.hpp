// The filters that turn a window of samples into a jet: a smoothed value and its derivatives.
#pragma once

#include <armadillo>
#include <optional>

#include "signal/record/hold.hpp"

namespace imrep {

// How the derivatives of the kernel (1 - tau^2)^alpha become taps.
enum class Stencil {
  // By quadrature. The window must be long enough to resolve them. Without a hold, they are
  // corrected to the operator below, up to the fourth power of the step.
  derivatives,
  // As powers of the bilinear difference (z - 1) / (z + 1). Sampled data obey a model in that
  // operator exactly, whatever the hold and however short the window.
  differences,
};

// Time is measured in half-windows, so jets have the unit of their channel.
struct JetDesign {
  arma::uword window = 0;  // in steps; it covers window + 1 samples
  arma::uword levels = 0;  // L: the derivatives 0 to L - 1
  double alpha = 0;
  arma::uword stride = 1;  // samples from one jet to the next
  Stencil stencil = Stencil::derivatives;
  std::optional<Hold> hold;  // that the input taps integrate; none treats inputs like outputs

  double decimation = 1;  // samples of the record to one of the low-passed samples that it gets

  double span() const { return window * decimation; }  // in steps of the record
  bool operator==(const JetDesign&) const = default;
};

// Smooth enough at the ends of the window for its highest derivative.
double default_alpha(arma::uword levels);

// The longest stride at which the Gramian is still that of every sample.
arma::uword default_stride(arma::uword window, double alpha);

// Past this, the levels of a jet are dependent to within rounding.
inline constexpr arma::uword most_designed_levels = 32;

// A design that works at any window of at least one step: no more levels than the window and alpha
// allow, and differences wherever rounding does.
JetDesign jet_design(arma::uword window, arma::uword levels, std::optional<double> alpha = {},
                     double decimation = 1);

// A row per sample of the window, the oldest first, and a column per level.
struct JetTaps {
  arma::mat input;
  arma::mat output;
};

// Throws invalid_argument or limit_exceeded for a design that has no taps.
JetTaps jet_taps(const JetDesign& design);

}  // namespace imrep
