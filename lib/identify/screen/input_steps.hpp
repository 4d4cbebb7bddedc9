// An output may jump because an input did. These tell so without a model, whatever the dead time.
#pragma once

#include <armadillo>
#include <vector>

#include "identify/screen/trace.hpp"

namespace imrep {

// For how long after a step a fast plant may ring.
constexpr arma::uword ringing_rows = 8;

// The jumps of a trace but those that follow a step of an input, by a lag at which most of its
// other steps are followed by changes in proportion.
std::vector<arma::uword> unprovoked(const Trace& trace, std::vector<arma::uword> jumps,
                                    const arma::mat& inputs);

// Whether the jump is the first that happens in a test with too few steps to compare.
bool may_start_the_response(const Trace& trace, arma::uword jump, const arma::mat& inputs);

// Whether some input makes just one step or one short pulse, so that any jump may be its answer.
bool has_lone_step(const arma::mat& inputs);

// Whether the trace changes only at one lag after the inputs' steps, as behind a static plant.
bool changes_with_inputs(const Trace& trace, const arma::mat& inputs);

}  // namespace imrep
