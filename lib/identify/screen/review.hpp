// The second look at a log, with a model.
#pragma once

#include "identify/screen/suspects.hpp"
#include "model/system/model.hpp"

namespace imrep {

// What the model, which was fitted to the log under the `present` edits, says should be done to the
// log instead: the pulses that the outputs ignore, the stuck runs that it contradicts, and the
// glitches of its residual. Only a `final` model can tell a burst of noise from modes that it
// lacks.
Edits reviewed(const Dataset& log, const Suspects& suspects, const Edits& present,
               const Model& model, bool final);

// Whether a fit under either would be the same.
bool same_edits(const Edits& x, const Edits& y, const arma::vec& deviations, arma::uword inputs);

// -2 log of the prior of the edits: each says where it is, and what the log has there instead.
double price_of(const Edits& edits, const Dataset& log, const arma::vec& deviations,
                const arma::vec& spreads);

}  // namespace imrep
