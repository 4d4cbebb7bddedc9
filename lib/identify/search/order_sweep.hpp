// The first phase of the search: good fits of rising order.
#pragma once

#include "identify/search/contest.hpp"

namespace imrep {

// The highest order that the settings allow and that leaves some samples for each parameter.

// Starts each order from jets at a ladder of windows and from the orders below it, and stops when
// several orders in a row have not improved the score.
void sweep_orders(Contest& contest);

}  // namespace imrep
