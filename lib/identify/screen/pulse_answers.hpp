// A pulse in an input's log was real if the outputs answer it.
#pragma once

#include "identify/screen/suspects.hpp"
#include "model/system/model.hpp"

namespace imrep {

// The pulses of the log that the outputs ignore. The model was fitted to `used`, which may lack
// some.
Edits unanswered_pulses(const Edits& pulses, const Dataset& log, const Dataset& used,
                        const Model& model);

}  // namespace imrep
