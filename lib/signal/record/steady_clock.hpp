// Jitter in the stamps may be that of the sampling, or only that of the logger's clock.
#pragma once

#include <optional>

#include "signal/record/record.hpp"

namespace imrep {

// Whether some channel is far smoother over its stamps than over an even clock.
bool stamps_show_in_signals(const Dataset& data);

// The same records on uniform clocks. Empty unless some stamps are irregular, and all stay within a
// step of a uniform grid.
std::optional<Dataset> on_steady_clock(const Dataset& data);

// Likewise for stamps that wander: a row is repeated or dropped whenever they are a step off. Empty
// where that is one row in twenty or more. Gaps become missing rows.
std::optional<Dataset> resampled_evenly(const Dataset& data);

}  // namespace imrep
