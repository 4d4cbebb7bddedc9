// An output may jump because an input did, and a model errs most there.
#pragma once

#include <armadillo>
#include <vector>

#include "identify/screen/trace.hpp"

namespace imrep {

// The jumps of a trace, but those that lie near a step of an input, once that has passed its lag in
// rows, and that the input's other steps show to be usual there.
std::vector<arma::uword> unprovoked(const Trace& trace, std::vector<arma::uword> jumps,
                                    const arma::mat& inputs, const arma::uvec& lags);

// Whether the trace changes only at one lag after the inputs' steps, as behind a static plant.
bool changes_with_inputs(const Trace& trace, const arma::mat& inputs);

}  // namespace imrep
