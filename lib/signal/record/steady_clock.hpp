// Jitter in the stamps may be that of the sampling, or only that of the logger's clock.
#pragma once

#include <optional>

#include "signal/record/record.hpp"

namespace imrep {

// The same records on uniform clocks. Empty unless some stamps are irregular, and all stay within a
// step of a uniform grid.
std::optional<Dataset> on_steady_clock(const Dataset& data);

}  // namespace imrep
