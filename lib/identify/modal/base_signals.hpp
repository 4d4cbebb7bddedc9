// A few signals of which the simulated output and all its derivatives by the parameters are
// linear combinations. Their Gram matrix replaces the much larger Jacobian.
#pragma once

#include <armadillo>
#include <functional>

#include "identify/modal/modal_plant.hpp"

namespace imrep {

// Where each group of columns starts. A source is an input, the initial state, or a constant.
struct SignalLayout {
  SignalLayout(const ModalPlant& plant, bool with_slopes);

  // The states that a unit of one source produces, a column per state.
  arma::uword response(arma::uword source) const { return source * order; }

  arma::uword order;
  arma::uword start_source;
  arma::uword drift_source;
  arma::uword sources;
  arma::uword inputs;  // delayed
  arma::uword constant;
  arma::uword residuals;
  bool slopes;
  arma::uword states;       // these and the following groups exist only with slopes
  arma::uword by_sigma;     // derivatives of the states
  arma::uword by_delta;     // two columns for each pair in turn
  arma::uword input_rates;  // for a zero-order hold, the values just before the samples
  arma::uword columns;
};

// Receives the signals of consecutive samples, a row each. It may change them.
using BlockVisitor = std::function<void(arma::uword first, arma::mat& block)>;

// Runs through one segment in order of time, in memory that does not grow with it. A residual is
// NaN where the output is missing.
void visit_signals(const FitData& data, arma::uword segment, const ModalPlant& plant,
                   const SignalLayout& layout, const BlockVisitor& visit);

// The matrix that takes the columns before `layout.residuals` to the simulated outputs.
arma::mat output_weights(const ModalPlant& plant, const SignalLayout& layout, arma::uword segment);

}  // namespace imrep
