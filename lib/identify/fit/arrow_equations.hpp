// The Gauss-Newton equations of a plant with many outputs. What only one output sees, such as its
// row of C, forms a block. Nothing is eliminated, since that would couple the blocks.
#pragma once

#include <armadillo>
#include <vector>

#include "identify/fit/signal_moments.hpp"
#include "linalg/arrow.hpp"

namespace imrep {

struct ArrowEquations {
  ArrowMatrix hessian;
  arma::vec gradient;
  std::vector<arma::uword> parameter;  // of each unknown; a segment's own ones recur
};

// Whether the blocks hold most of the unknowns.
bool suits_an_arrow(const ParameterSet& parameters, arma::uword segments);

ArrowEquations arrow_equations(const ParameterSet& parameters, const SignalLayout& layout,
                               const SignalMoments& moments, const arma::vec& weights);

}  // namespace imrep
