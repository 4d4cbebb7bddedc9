// The choice of window, order, hold and feedthrough among the models of a ladder's Gramians.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "identify/checks/settings.hpp"
#include "identify/ladder/jet_candidate.hpp"

namespace imrep {

// Fills in `simulated` and `fit`, unless the model is too unstable to run free. For each order it
// sees the `shortlist` that does best on the ladder.
struct Simulator {
  std::function<void(JetCandidate&)> run;
  arma::uword shortlist = 0;
};

// The highest order to try, and the levels that leave it two to spare.
arma::uword highest_jet_order(const IdentifySettings& settings, arma::uword outputs);
arma::uword levels_for(arma::uword order, arma::uword outputs);

// The best candidates of each order, which may be none. `holds` are those to try. Without a
// simulator, the best of each order is also refined on the ladder.
std::vector<JetCandidate> search_ladder(std::span<const Gramian> rungs, double step,
                                        const IdentifySettings& settings,
                                        const std::vector<Hold>& holds,
                                        const Simulator& simulator = {});

// The holds that the settings leave open.
std::vector<Hold> open_holds(const IdentifySettings& settings);

}  // namespace imrep
