// A controller between the standard input and the standard output.
#pragma once

#include "loop/loop_trial.hpp"

namespace imrep::cli {

// What a line holds beyond that which `layout` says, and what an answer does.
struct LineExtras {
  bool applied = false;
  bool feedforward = false;
  bool flags = false;
};

void answer_lines(imrep_controller* controller, const TrialRequest& layout, LineExtras extras);

}  // namespace imrep::cli
