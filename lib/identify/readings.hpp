// A log can be read in several ways: with or without its suspects, at its stamps or on a steady
// clock, with or without the noise of an input. The likelihood of a fitted plant chooses among
// them.
#pragma once

#include <memory>

#include "identify/screen/suspects.hpp"
#include "identify/search/automatic.hpp"

namespace imrep {

struct ChosenReading {
  Model model;
  std::shared_ptr<const Dataset>
      data;  // as `validate` will see them, unless their stamps are wrong
};

// The model comes with its bad samples, and with the warnings on noisy inputs and jittered stamps.
// The log must outlive the result.
ChosenReading best_reading(const Dataset& log, const IdentifySettings& settings);

}  // namespace imrep
