// A few signals of which the simulated output and all its derivatives by the parameters are
// linear combinations. Their Gram matrix replaces the much larger Jacobian.
#pragma once

#include <armadillo>
#include <functional>

#include "base/pipeline.hpp"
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
  arma::uword inputs;    // delayed
  arma::uword constant;  // one after a free start, else zero
  arma::uword level;     // one after a start at rest, else zero
  bool slopes;
  arma::uword states;       // these and the next three groups exist only with slopes
  arma::uword by_sigma;     // derivatives of the states
  arma::uword by_delta;     // two columns for each pair in turn
  arma::uword input_rates;  // for a zero-order hold, the values just before the samples
  arma::uword residuals;
  arma::uword columns;
};

inline constexpr arma::uword block_rows = 320;  // so that a block stays in the cache

// Receives the signals of consecutive samples, a row each, on any thread of a pipeline.
using BlockVisitor =
    std::function<void(const Pipeline::Item& item, arma::uword first, const arma::mat& block)>;

// Runs through one segment in order of time, in memory that does not grow with it. A residual is
// NaN where the output is missing or lies in the blind time.
void visit_signals(const FitData& data, arma::uword segment, const ModalPlant& plant,
                   const SignalLayout& layout, const BlockVisitor& visit);

// Some signals are combinations of others that lose no digits, and so are their products.
struct SignalShare {
  arma::uword dependent;
  arma::uword independent;
  double weight;
};

std::vector<SignalShare> signal_shares(const ModalPlant& plant, const SignalLayout& layout,
                                       arma::uword segment);

// The matrix that takes the columns before `layout.states` to the simulated outputs.
arma::mat output_weights(const ModalPlant& plant, const SignalLayout& layout, arma::uword segment);

}  // namespace imrep
