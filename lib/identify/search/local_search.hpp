// The second phase of the search: one loop over a table of moves around the best fit.
#pragma once

#include "identify/search/candidate_pool.hpp"

namespace imrep {

// Throws no_solution where there is none.
Entry leader_of(const CandidatePool& pool);

// Replaces the entry where one of the best `count` proposals beats it after refinement.
bool challenge(CandidatePool& pool, Entry& entry, const Proposals& proposals, std::size_t count);

// Tries the other starts, holds, feedthrough and stability, where they promise well.
void vary_structure(CandidatePool& pool, Entry& entry);

enum class Restrictions { left_out, tried };

// Improves on the leader until no move helps.
Entry settle(CandidatePool& pool, Restrictions restrictions = Restrictions::tried);

// Refines an entry until further steps would be lost in its standard errors.
void converge(SearchProblem& problem, Entry& entry);

}  // namespace imrep
