// Proposals that hold a parameter at a special value.
#pragma once

#include "identify/search/proposals.hpp"

namespace imrep {

// All dead times under one step at zero, and likewise all under three.
Proposals without_slight_delays(const Incumbent& from);

// Each dead time at zero, or under a zero-order hold at the nearest whole step.
Proposals with_simpler_delay(const Incumbent& from);

// Each mode that outlasts the record on the imaginary axis, or all of them kept off it.
Proposals with_lasting_modes_settled(const Incumbent& from);

// For one output, one zero fewer on each input in turn.
Proposals with_fewer_zeros(const Incumbent& from);

// For one output, one more lag and no more zeros.
Proposals with_lag_in_series(const Incumbent& from);

}  // namespace imrep
