// Plants near a fitted one, from which a refinement may reach a better structure.
#pragma once

#include <optional>
#include <vector>

#include "identify/search/criterion.hpp"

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

// Each mode left out in turn, and each pair that does not ring made one real pole.
Proposals with_fewer_poles(const FitData& data, const Fit& fit);

// For a plant of many modes: without all that seem not to earn their penalty, without the weaker
// half of them, and without the weakest.
Proposals without_weakest_modes(const FitData& data, const Fit& fit, const Criterion& criterion);

// The other holds, each with the dead time that keeps the lag.
Proposals with_other_hold(const FitData& data, const Fit& fit);

Proposal with_feedthrough_toggled(const FitData& data, const Fit& fit, bool delay_is_open);

// The dead time of one input on a grid that thins out away from its present value.
Proposals with_other_delay(const FitData& data, const Fit& fit, arma::uword input);

// Shares of the poles' lag turned into dead time of one input, and of its dead time into lag.
Proposals with_lag_traded(const Fit& fit, arma::uword input);

// Each dead time fixed at zero, or under a zero-order hold at the nearest whole step.
Proposals with_simpler_delay(const FitData& data, const Fit& fit);

// All dead times under one step fixed at zero at once, and likewise all under three.
Proposals without_slight_delays(const FitData& data, const Fit& fit);

// The lag of one output a little shorter or longer, or gone.
Proposals with_other_lag(const Fit& fit, arma::uword output);

// All segments at rest, all free, and each of a few turned by itself, as far as they are not known.
Proposals with_other_starts(const Fit& fit, const std::vector<std::optional<bool>>& known);

// How long the outputs may answer to inputs from before a free start.
double blind_time_for(const FitData& data, const Structure& structure);

// With those outputs left out, or with all back.
Proposals with_other_blind_time(const FitData& data, const Fit& fit);

// For one output, one zero fewer on each input in turn. A dead time can stand in for the zero.
Proposals with_fewer_zeros(const Fit& fit, bool delay_is_open);

// An unstable plant mirrored into a stable one, or one that presses on the axis let through.
Proposals with_other_stability(const Fit& fit);

// Unstable poles mirrored into the left half-plane.
Modes mirrored(Modes modes);

// Frees the dead times, except where they make the output jump: a held input's feedthrough.
void open_delays(Structure& structure);

}  // namespace imrep
