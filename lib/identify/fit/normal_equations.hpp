// The Gauss-Newton equations of the weighted innovations, with the segments' starts eliminated.
#pragma once

#include <armadillo>
#include <vector>

#include "identify/fit/signal_moments.hpp"
#include "identify/modal/parameters.hpp"
#include "linalg/semidefinite.hpp"

namespace imrep {

// J' W [J r] of one segment, over all parameters; W holds a weight per output.
arma::mat segment_equations(const ParameterSet& parameters, const SignalLayout& layout,
                            const SignalMoments& moments, arma::uword segment,
                            const arma::vec& weights);

struct NormalEquations {
  arma::mat system;  // [H g] over the shared parameters
  arma::vec size;    // the diagonal of H before the elimination, against which rounding is judged

  // Per segment [X x]: a step in the shared parameters moves its own ones by x - X step.
  std::vector<arma::mat> start_response;

  arma::mat hessian() const { return system.head_cols(system.n_rows); }
  arma::vec gradient() const { return system.tail_cols(1); }
};

NormalEquations normal_equations(const ParameterSet& parameters, const SignalLayout& layout,
                                 const SignalMoments& moments, const arma::vec& weights);

}  // namespace imrep
