// What a loop in automatic, or a badly kept log, says against a model.
#pragma once

#include "identify/loop/feedback.hpp"
#include "model/system/model.hpp"

namespace imrep {

// Stores the running controller, and raises `unexcited_loop`, `late_input`, `sticking_valve` and
// `loop_mismatch`. It needs the origin's fit and sample time.
void check_loop(Model& model, const Dataset& data, const Feedback& feedback);

}  // namespace imrep
