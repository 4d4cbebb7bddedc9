// The plants that the data do not tell from the winner, and that its standard errors do not reach.
#pragma once

#include "identify/search/candidate_pool.hpp"

namespace imrep {

struct Rivals {
  std::vector<ModalPlant> plants;
  arma::mat gains;  // the least and the greatest of each input, over that of the winner
};

// A few other structures that score nearly as well, and for each input the winner with the longest
// dead time that the data accept, and with the least and the greatest gain along its range.
Rivals rivals_of(const CandidatePool& pool, const Entry& winner);

}  // namespace imrep
