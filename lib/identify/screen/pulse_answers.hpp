// A pulse in an input's log was real if the outputs answer it.
#pragma once

#include <vector>

#include "identify/screen/residuals.hpp"
#include "identify/screen/suspects.hpp"
#include "model/system/model.hpp"

namespace imrep {

// The suspects among the inputs that the outputs ignore. The model was fitted with them, on `used`.
std::vector<Suspect*> unanswered_pulses(Suspects& suspects, const Dataset& used, const Model& model,
                                        const Estimates& estimates);

// The undecided pulses far outside the range of an input, if it excites the plant without them.
std::vector<Suspect*> dispensable_pulses(Suspects& suspects, const Dataset& used,
                                         arma::uword input);

}  // namespace imrep
