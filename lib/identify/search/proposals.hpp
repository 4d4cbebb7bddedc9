// Plants near a fitted one, from which a refinement may reach a better structure.
#pragma once

#include <vector>

#include "identify/fit/linear_fit.hpp"

namespace imrep {

struct Proposal {
  Modes modes;
  Structure structure;
  double window = 0;  // of the jets that the modes came from, or 0
};

using Proposals = std::vector<Proposal>;

// One more real pole: beyond either end of the present ones, or in one of their widest gaps.
Proposals with_real_pole(const FitData& data, const Fit& fit);

// One more complex pair, at the frequencies where the inputs explain most of the residual.
Proposals with_pole_pair(const FitData& data, const Fit& fit);

// Each mode left out in turn, and each complex pair made one real pole.
Proposals with_fewer_poles(const Fit& fit);

// The other holds, each with the dead time that keeps the lag.
Proposals with_other_hold(const FitData& data, const Fit& fit);

Proposal with_feedthrough_toggled(const FitData& data, const Fit& fit, bool delay_is_open);

// The dead time of one input on a grid that thins out away from its present value.
Proposals with_other_delay(const FitData& data, const Fit& fit, arma::uword input);

// Each dead time fixed at zero, or under a zero-order hold at the nearest whole step.
Proposals with_simpler_delay(const FitData& data, const Fit& fit);

// All dead times under one step fixed at zero at once; empty where there is none.
Proposals without_slight_delays(const FitData& data, const Fit& fit);

// Each pole that the record is too short to tell from the imaginary axis pinned to it.
Proposals with_marginal_pole(const FitData& data, const Fit& fit);

// For one output, one zero fewer on each input in turn. A dead time can stand in for the zero.
Proposals with_fewer_zeros(const Fit& fit, bool delay_is_open);

// An unstable plant mirrored into a stable one, or one that presses on the axis let through.
Proposals with_other_stability(const Fit& fit);

// Unstable poles mirrored into the left half-plane.
Modes mirrored(Modes modes);

// Frees the dead times, except where they make the output jump: a held input's feedthrough.
void open_delays(Structure& structure);

}  // namespace imrep
