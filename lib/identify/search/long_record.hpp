// Starting values for records that are too long to search in full.
#pragma once

#include "identify/search/candidate_pool.hpp"

namespace imrep {

// Searches views of bounded size: excerpts at the full rate, which show the fast poles, down to the
// whole record filtered and decimated, which shows the slow ones. Their winners enter the pool.
void sweep_views(CandidatePool& pool);

}  // namespace imrep
