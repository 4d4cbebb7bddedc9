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

  // From these, a search of another reading goes on.
  Proposal winner;
  Units units;
  arma::mat misfit;
};

enum class Depth {
  refit,  // the earlier winner, refined
  pilot,  // a plant of low order, good enough to judge samples by
  whole,  // only this gives the band, the image and the origin
};

// Expects data that identify() has checked; identify() adds the fit and the diagnostics. Given an
// `earlier` finding on nearly the same data, it goes on from there, and sweeps no orders.
Finding search_for_plant(const Dataset& data, const IdentifySettings& given, Depth depth,
                         const Finding* earlier = nullptr);

// Adds what only the last model needs: its image, and the record of the search that chose `best`.
void complete(Model& model, const Dataset& data, const IdentifySettings& settings,
              const CandidatePool& pool, const Entry& best, const Units& units);

}  // namespace imrep
