// The recursion of one section over a block. A block is `section.size` columns of `rows` entries;
// `steps` has one entry for all rows, or one for each.
#pragma once

#include <vector>

#include "identify/modal/modal_plant.hpp"

namespace imrep {

// Turns drives into states by x[k+1] = transition x[k] + drive[k], in place. `carry` is the state
// before the block, or after it when running backwards, and is carried across it.
void integrate_drives(const Section& section, const std::vector<StepIntegrals>& steps,
                      bool backwards, arma::uword rows, double* block, PairNumber& carry);

// Adds h transition x[k], the drive that a change of sigma adds to the states.
void add_transition_slope(const Section& section, const std::vector<StepIntegrals>& steps,
                          arma::uword rows, const double* states, double* drives);

}  // namespace imrep
