// The free parameters of a modal plant, and their derivatives in terms of the base signals.
#pragma once

#include <armadillo>
#include <vector>

#include "identify/modal/base_signals.hpp"

namespace imrep {

struct Parameter {
  enum class Kind { start, level, b, drift, d, offset, sigma, delta, c, delay, disturbance };

  Kind kind;
  arma::uword row;  // the section, for sigma and delta
  arma::uword column = 0;

  bool operator==(const Parameter&) const = default;
};

// What each segment has of its own comes first, then what enters the output linearly, then (where
// the layout has slopes) the rest. The derivative of the predictions by a parameter is the sum over
// its terms of gain (a column, one entry per output) times a base signal. For a disturbance, the
// signals are the derivatives of its output's innovations, which follow that output's residual.
struct ParameterSet {
  ParameterSet(const ModalPlant& plant, const SignalLayout& layout);

  std::vector<Parameter> list;
  arma::uword local = 0;   // the initial states, and the levels if a segment starts at rest
  arma::uword linear = 0;  // those not counted

  // Entries that a relative degree ties to the shared parameters, and their derivatives by them.
  std::vector<Parameter> dependent;
  arma::mat dependence;

  std::vector<arma::uword> term_owner;
  std::vector<arma::uword> term_signal;
  arma::mat term_gain;

  arma::uword shared() const { return list.size() - local; }
  arma::uword nonlinear() const { return shared() - linear; }
  const Parameter& shared_at(arma::uword index) const { return list[local + index]; }
};

// Any parameter that the segments share.
double& value_of(ModalPlant& plant, const Parameter& parameter);

}  // namespace imrep
