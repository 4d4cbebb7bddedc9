// Whether uneven stamps tell when the samples were taken, or only when they were written down.
#pragma once

#include "signal/record/record.hpp"

namespace imrep {

// Whether some channel is clearly smoother over its stamps than over an even clock.
bool is_smoother_at_stamps(const Dataset& data);

}  // namespace imrep
