// All that a fit and the search ask of data that are not samples in time.
#pragma once

#include <armadillo>
#include <vector>

#include "identify/fit/linear_fit.hpp"
#include "identify/fit/signal_moments.hpp"

namespace imrep {

// Its errors are white once it has weighted them. Any number of threads may call it at once.
class Evaluator {
 public:
  virtual ~Evaluator() = default;

  // As moments_of and residuals_of.
  virtual SignalMoments moments(const ModalPlant& plant, const SignalLayout& layout) const = 0;
  virtual arma::mat residuals(const ModalPlant& plant) const = 0;

  // The `count` resonances, well apart, that would explain most of the residual.
  virtual Modes peaks(const Fit& fit, arma::uword count) const = 0;

  // Poles of that order from the data's jets, under the structure and under variants of it.
  struct Start {
    Modes modes;
    Structure structure;
  };
  virtual std::vector<Start> starts(arma::uword order, const Structure& structure) const = 0;
};

}  // namespace imrep
