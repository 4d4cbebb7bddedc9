// Controllers as source for a device.
#pragma once

#include <string>

#include "control/code/source_text.hpp"
#include "control/predictive/controller.hpp"
#include "control/tune/tuning.hpp"

namespace imrep {

struct Code {
  std::string source;
  std::string header;  // empty for Structured Text
};

// Both throw invalid_option for what cannot be written.
Code code_of(const Tuning& tuning, const CodeRequest& request);
Code code_of(const Controller& controller, const CodeRequest& request);

}  // namespace imrep
