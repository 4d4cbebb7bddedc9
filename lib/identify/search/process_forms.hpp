// The models that engineers ask for by name: lags or an integrator behind a dead time.
#pragma once

#include "identify/search/candidate_pool.hpp"

namespace imrep {

// The best model of the settings' form, with lags of its own for each input, under the starts and
// the disturbance of the free model. Its own disturbance would take up what the form cannot follow,
// and trade the gain for the first samples of a response.
Entry best_of_form(const SearchProblem& whole, const Entry& free);

}  // namespace imrep
