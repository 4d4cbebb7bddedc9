// The default method: a search over structures, each started from jets and refined on the
// likelihood of a plant and its disturbance.
#pragma once

#include "identify/checks/settings.hpp"
#include "identify/search/candidate_pool.hpp"
#include "model/system/model.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// What a search made of one reading of the log.
struct Finding {
  Model model;

  // By these, readings compare. They are free of the floor of misfit, and in the data's units.
  arma::vec costs;       // -2 log likelihood per sample of each output
  arma::vec deviations;  // of the innovations
  double penalty = 0;
  double unexplained = 0;     // the largest share of an output's variance that a free run leaves
  double left_by_curves = 1;  // that share, over the one without the curves

  // Their sum over the samples of a log.
  double cost_on(const Dataset& log) const;

  // From these, a search of another reading goes on.
  Entry winner;
  std::optional<Entry>
      plainer;  // the best of the lowest orders, where a repeated test leaves misfit
  Units units;
  arma::mat misfit;

  // In place of those, where the outputs were searched one by one, or as the combinations y W.
  std::vector<Finding> parts;
  arma::mat combinations;
};

enum class Depth {
  step,   // the earlier winner, refined; it gives neither a model nor costs
  refit,  // the same with them
  paths,  // for one output, lags and a dead time for each input, under the earlier floor of misfit
  pilot,  // a plant of low order, good enough to judge samples by
  whole,  // only this gives the band, the image and the origin
};

// Expects data that identify() has checked; identify() adds the fit and the diagnostics. Given an
// `earlier` finding on nearly the same data, it goes on from there, and sweeps no orders.
Finding search_for_plant(const Dataset& data, const IdentifySettings& given, Depth depth,
                         const std::vector<InputCurve>& curves = {},
                         const Finding* earlier = nullptr);

// Adds what only the last model needs: its image, and the record of the search that chose `best`.
void complete(Model& model, const Dataset& data, const IdentifySettings& settings,
              const CandidatePool& pool, const Entry& best, const Units& units);

}  // namespace imrep
