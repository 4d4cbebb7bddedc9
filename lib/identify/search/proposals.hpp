// Plants near a fitted one, from which a refinement may reach a better structure. Each function
// proposes nothing that the settings rule out.
#pragma once

#include <vector>

#include "identify/search/search_problem.hpp"

namespace imrep {

struct Proposal {
  Modes modes;
  Structure structure;
  double window = 0;  // of the jets that the modes came from, or 0
};

using Proposals = std::vector<Proposal>;

// Where a move starts. Some moves concern one input.
struct Incumbent {
  const SearchProblem& problem;
  const Fit& fit;
  arma::uword input = 0;
  bool beyond_limit = false;  // whether it may pass the option max_order

  const FitData& data() const { return problem.data(); }
  const IdentifySettings& settings() const { return problem.settings(); }
  const Structure& structure() const { return fit.plant.structure; }
  Proposal same() const { return {modes_of(fit.plant), structure()}; }
};

// One more real pole: beyond either end of the present ones, or in one of their widest gaps.
Proposals with_real_pole(const Incumbent& from);

// One more pole, and so a zero, in place of dead time that may have swallowed an inverse response.
Proposals with_inverse_response(const Incumbent& from);

// One more complex pair, at the frequencies where the inputs explain most of the residual.
Proposals with_pole_pair(const Incumbent& from);

// Each mode left out in turn, and each pair that does not ring made one real pole. Of many modes:
// without all that seem not to earn their penalty, the weaker half of those, and the weakest.
Proposals with_fewer_poles(const Incumbent& from);

// The disturbances that the residuals ask for, up to that order, unless the fit has them.
Proposals with_disturbance_up_to(const Incumbent& from, arma::uword highest_order);
Proposals with_other_disturbance(const Incumbent& from);

// The other holds, each with the dead time that keeps the lag.
Proposals with_other_hold(const Incumbent& from);

Proposals with_other_feedthrough(const Incumbent& from);

// The input's dead time on a grid that thins out away from its present value.
Proposals with_other_delay(const Incumbent& from);

// Shares of the poles' lag turned into dead time of the input, and of its dead time into lag.
Proposals with_lag_traded(const Incumbent& from);

// All segments at rest, all free, and each of a few turned by itself, as far as they are not known.
Proposals with_other_starts(const Incumbent& from);

// The same without dead time, behind which a free start may have played the answer to a first move.
Proposals with_prompt_answer(const Incumbent& from);

// Without the outputs that may answer to inputs from before a free start, or with them back.
Proposals with_other_blind_time(const Incumbent& from);

// An unstable plant mirrored into a stable one, or one that presses on the axis let through.
Proposals with_other_stability(const Incumbent& from);

// Unstable poles mirrored into the left half-plane.
Modes mirrored(Modes modes);

// With open_delays applied to each.
Proposals reopened(Proposals proposals, const IdentifySettings& settings);

}  // namespace imrep
