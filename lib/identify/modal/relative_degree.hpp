// Holds the leading Markov parameters c A^k b of a plant with one output at zero, so that its
// numerator has no more zeros than the data show. Some entries of b then follow from the rest.
#pragma once

#include <armadillo>

#include "identify/modal/parameters.hpp"

namespace imrep {

// Sets the dependent entries of b.
void impose_relative_degree(ModalPlant& plant);

// All parameters but those entries, whose terms go to the parameters that move them.
ParameterSet free_parameters(const ModalPlant& plant, const SignalLayout& layout);

}  // namespace imrep
