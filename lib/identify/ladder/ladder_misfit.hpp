// How well a model explains the Gramians of a ladder of windows. Each rung sees the octaves that
// the next longer window smooths away, so the rungs' errors together are a coarse spectrum of the
// output error.
#pragma once

#include <armadillo>
#include <span>
#include <vector>

#include "identify/ladder/rung_equations.hpp"

namespace imrep {

// A mean logarithm of squared errors, and the number of independent values behind it. Their product
// is -2 times a log-likelihood, up to a constant.
struct Misfit {
  double value = arma::datum::inf;
  double count = 0;

  // Twice the logarithm of the likelihood ratio of this fit to a rival.
  double evidence_against(const Misfit& rival) const { return (rival.value - value) * count; }
};

// What a parameter must gain in such evidence: twice the Bayesian information criterion's charge,
// because these estimates are not efficient, and among many candidates one does better by luck.
double parameter_penalty(double count);

struct LadderErrors {
  // Every octave counts alike, relative to its own noise. That is the sharper measure, but where
  // the noise is coloured it rewards modes that model the noise.
  Misfit by_octave;

  // The octaves' errors summed, which estimates the error of a free run.
  Misfit in_total;

  // Per output.
  arma::vec variance;       // of that error
  arma::vec white_noise;    // the variance of white noise that would explain the shortest window's
  arma::vec colour;         // the largest spectral density of the error over the least
  arma::uword octaves = 0;  // with enough windows to count for that

  bool coloured() const;
  bool white() const;  // and known to be
};

// Short windows are many, and chance in their noise alone would outvote every slower octave. So a
// rung's weight stops growing with their number to compare models, and grows slowly to fit one.
enum class Weighting { to_compare, to_fit };

// It refers to the rungs, which come by rising window and of which none is empty.
class LadderMisfit {
 public:
  LadderMisfit(std::span<const Gramian> rungs, double step, bool offset);

  // Infinite where a rung has too few levels for the order.
  LadderErrors operator()(const StateSpace& system, Hold hold) const;

  // Per rung and output. None is zero.
  using SquaredErrors = std::vector<arma::vec>;
  SquaredErrors squared_errors(const PoleTerms& model, Hold hold) const;
  Misfit by_octave(const SquaredErrors& errors, Weighting weighting) const;

  // [J e]' [J e] of the misfit to fit, for the derivatives J by model.entries(with_d).
  arma::mat normal_equations(PoleTerms model, const SquaredErrors& errors, Hold hold,
                             bool with_d) const;

  double step() const { return step_; }
  double longest_window() const;  // in the record's time unit

 private:
  void add_spectrum(const SquaredErrors& errors, LadderErrors& result) const;

  double step_;
  std::vector<RungEquations> rungs_;
};

}  // namespace imrep
