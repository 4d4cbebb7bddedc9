// The second phase of the search: changes of one feature at a time around a good fit.
#pragma once

#include "identify/search/candidate_pool.hpp"

namespace imrep {

// With every dead time free again that the settings leave open.
Proposals reopened(Proposals proposals, const IdentifySettings& settings);

// A quick variation refines only what already scores well with the present poles.
enum class Effort { quick, full };

// Replaces the entry where one of the best `count` proposals beats it after refinement.
bool challenge(CandidatePool& pool, Entry& entry, const Proposals& proposals, std::size_t count,
               Effort effort = Effort::full);

// Likewise for a plant with fewer modes. One that leaves the plant may go to the disturbance.
bool drop_mode(CandidatePool& pool, Entry& entry);

// Tries the other starts, holds, feedthrough and stability, as far as the settings leave them open.
void vary_structure(CandidatePool& pool, Entry& entry, Effort effort);

// Chooses the disturbances afresh, and refines the plant under them.
bool vary_disturbance(CandidatePool& pool, Entry& entry,
                      arma::uword highest_order = highest_arma_order);

// Improves on the leader until no single change helps.
Entry settle(CandidatePool& pool);

// Refines an entry until further steps would be lost in its standard errors.
void converge(SearchProblem& problem, Entry& entry);

}  // namespace imrep
