// All that a fit and the search ask of data that are not samples in time.
#pragma once

#include <armadillo>
#include <vector>

#include "identify/modal/base_signals.hpp"

namespace imrep {

struct Fit;
struct SignalMoments;

// Its errors are white once it has weighted them. Any number of threads may call it at once.
class Evaluator {
 public:
  virtual ~Evaluator() = default;

  // As moments_of and residuals_of.
  virtual SignalMoments moments(const ModalPlant& plant, const SignalLayout& layout) const = 0;
  virtual arma::mat residuals(const ModalPlant& plant) const = 0;

  // The `count` resonances, well apart, that would explain most of the residual.
  virtual Modes peaks(const Fit& fit, arma::uword count) const = 0;

  // Whether the fit leaves far more than noise, so that orders which gain nothing prove nothing.
  virtual bool leaves_much(const Fit& fit) const = 0;

  // How many of its time constants the data resolve. With few, a mode could follow one wild value.
  virtual double decays_of(std::complex<double> pole) const = 0;

  // Poles of that order from the data's jets, under the structure and under variants of it.
  struct Start {
    Modes modes;
    Structure structure;
  };
  virtual std::vector<Start> starts(arma::uword order, const Structure& structure) const = 0;
};

}  // namespace imrep
