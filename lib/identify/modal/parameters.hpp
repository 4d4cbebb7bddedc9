// The free parameters of a modal plant, and their derivatives in terms of the base signals.
#pragma once

#include <armadillo>
#include <vector>

#include "identify/modal/base_signals.hpp"

namespace imrep {

struct Parameter {
  enum class Kind { start, b, drift, d, offset, sigma, delta, c, delay };

  Kind kind;
  arma::uword row;  // the section, for sigma and delta
  arma::uword column = 0;

  bool operator==(const Parameter&) const = default;
};

// The initial states come first, then what enters the output linearly, then (where the layout has
// slopes) the rest. The derivative of the outputs by a parameter is the sum over its terms of
// gain (a column, one entry per output) times a base signal.
struct ParameterSet {
  ParameterSet(const ModalPlant& plant, const SignalLayout& layout);

  std::vector<Parameter> list;
  arma::uword starts = 0;
  arma::uword linear = 0;  // the initial states not counted

  // Entries that a relative degree ties to the shared parameters, and their derivatives by them.
  std::vector<Parameter> dependent;
  arma::mat dependence;

  std::vector<arma::uword> term_owner;
  std::vector<arma::uword> term_signal;
  arma::mat term_gain;

  arma::uword shared() const { return list.size() - starts; }
  arma::uword nonlinear() const { return shared() - linear; }
  const Parameter& shared_at(arma::uword index) const { return list[starts + index]; }
};

// Any parameter but an initial state.
double& value_of(ModalPlant& plant, const Parameter& parameter);

}  // namespace imrep
