// The first phase of the search: good fits of rising order.
#pragma once

#include "identify/search/candidate_pool.hpp"

namespace imrep {

// Starts each order from jets at a ladder of windows and from the orders below it, and stops when
// several orders in a row have not improved the score. A first sweep under white noise measures the
// misfit, and so fixes the criterion. Where it leaves more than white noise, a second has a
// disturbance.
void sweep_orders(CandidatePool& pool);

// For one output: one lag and a dead time for each input that has an effect. Empty if none has.
std::optional<Entry> fit_paths(SearchProblem& problem);

}  // namespace imrep
