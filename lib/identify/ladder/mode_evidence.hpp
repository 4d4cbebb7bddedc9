// A model of a disturbed record spends modes on the disturbance: an integrator on a drift, an
// undamped pair on a hum. Each mode therefore meets a rival in which it rings without the inputs,
// and each that does not decay meets one in which it does. The likelihood ratio on the ladder
// decides, which holds for noise of any colour.
#pragma once

#include <span>

#include "identify/checks/settings.hpp"
#include "identify/ladder/jet_candidate.hpp"

namespace imrep {

// Whether a mode fails to die away within a record of that duration.
bool has_lasting_mode(const StateSpace& system, double duration);

// Removes the modes that the inputs do not drive, unless the order is given, and gives the others
// the damping that the data support. Adds a warning where they cannot tell. True if the plant
// changed; the fields that come from a simulation are then out of date.
bool keep_earned_modes(std::span<const Gramian> rungs, double step, double duration,
                       const IdentifySettings& settings, JetCandidate& candidate);

}  // namespace imrep
