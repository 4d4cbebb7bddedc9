// From a candidate of the jet subspace to a model with its image representation.
#pragma once

#include <optional>
#include <vector>

#include "identify/checks/settings.hpp"
#include "identify/ladder/jet_candidate.hpp"
#include "model/system/model.hpp"

namespace imrep {

// The paper's construction. With W an orthonormal basis of the jets [I 0; T O] of a minimal system,
// E0 its levels 0 to L - 2 and A0 its levels 1 to L - 1, M(s) is level 0 of W times the right null
// space of s E0 - A0. Empty for order 0, and where that pencil is too ill-conditioned to give the
// system back.
std::optional<arma::cube> image_from_jet_pencil(const StateSpace& system, double lambda);

// A minimal model with default names and no dead time. Throws no_solution where `order` is given
// and only a part of the system is controllable and observable.
Model jet_model(const OffsetSystem& plant, Hold hold, double lambda,
                std::optional<arma::uword> order = {});

// The model of one Gramian whose input taps integrate a hold, from all of its levels.
Model gramian_model(const Gramian& gramian, double step, arma::uword order, bool feedthrough);

// The model of the candidate with the least score, with its dead times and the record of the
// search: all of the origin but the method, the sample time and the number of samples.
Model chosen_model(const std::vector<JetCandidate>& candidates, const arma::vec& scores,
                   const IdentifySettings& settings);

}  // namespace imrep
