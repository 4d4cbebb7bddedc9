// Integrators and undamped pairs, which a plant gets only on evidence.
#pragma once

#include "identify/search/candidate_pool.hpp"

namespace imrep {

// Puts a pole on the imaginary axis where the data accept it there and reject that it dies out
// within the record. Any other pole keeps off the axis. Returns whether a pole on the axis might as
// well be a lag as slow as the record is long.
bool settle_marginal_poles(CandidatePool& pool, Entry& entry);

}  // namespace imrep
