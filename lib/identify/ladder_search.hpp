// The choice of window, order, hold and feedthrough among the models of a ladder's Gramians.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "identify/jet_subspace.hpp"
#include "identify/ladder_misfit.hpp"
#include "identify/settings.hpp"
#include "model/model.hpp"

namespace imrep {

struct JetCandidate {
  OffsetSystem plant;
  Hold hold = Hold::zoh;
  bool feedthrough = false;
  double window = 0;      // in the record's time unit
  double parameters = 0;  // counting one more for an unstable model, and for an unlikely hold
  Misfit on_ladder;
  Misfit judged;                  // the same, where there is no judge
  double fit = arma::datum::nan;  // percent, where the judge knows it
};

// A better measure than the Gramians, such as simulation. For each order it sees the `shortlist`
// that does best on the ladder, and fills in `judged` and `fit`.
struct Judge {
  std::function<void(JetCandidate&)> judge;
  arma::uword shortlist = 0;
};

// The highest order to try, and the levels that leave it two to spare.
arma::uword highest_order(const IdentifySettings& settings, arma::uword outputs);
arma::uword levels_for(arma::uword order, arma::uword outputs);

// The best candidates of each order, which may be none. `holds` are those to try.
std::vector<JetCandidate> search_ladder(std::span<const Rung> rungs, double step,
                                        const IdentifySettings& settings,
                                        const std::vector<Hold>& holds, const Judge& judge = {});

// An information criterion, less that of the best candidate, for each.
arma::vec scores_of(const std::vector<JetCandidate>& candidates, Misfit JetCandidate::*measure);

// The holds that the settings leave open.
std::vector<Hold> open_holds(const IdentifySettings& settings);

}  // namespace imrep
