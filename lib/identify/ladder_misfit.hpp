// How well a model explains the Gramians of a ladder of windows, without the samples.
#pragma once

#include <armadillo>
#include <span>
#include <vector>

#include "identify/jet_operator.hpp"
#include "model/state_space.hpp"
#include "signal/gramian.hpp"

namespace imrep {

// The Gramian of one window, over every `decimation`-th sample of the low-passed record.
struct Rung {
  Gramian gramian;
  double decimation = 1;

  double window() const { return gramian.design().window * decimation; }  // in the record's steps
};

// A mean logarithm of squared errors, and the number of independent values behind it.
struct Misfit {
  double value = arma::datum::inf;
  double evidence = 0;
};

// What a model leaves in one rung, per output.
struct RungResidual {
  arma::vec density;   // the variance per sample of white noise that would leave as much
  arma::vec floor;     // the part of that which the differentiator's own error could explain
  double band = 0;     // the share of the record's frequencies that the rung sees
  double windows = 0;  // the length of the data, in windows
};

// In every window, the whitened output jets are compared with the model's from the state that fits
// best. That is the output error of a short simulation, seen through the kernel; each rung adds an
// octave. It refers to the rungs, of which none may be empty.
class LadderMisfit {
 public:
  LadderMisfit(std::span<const Rung> rungs, double step, bool offset);

  // Of the rungs that have enough levels for the model.
  std::vector<RungResidual> residuals(const StateSpace& system, Hold hold) const;

  Misfit operator()(const StateSpace& system, Hold hold) const;

 private:
  struct Level {
    const Rung* rung;
    JetOperator jets;
    arma::vec scales;   // of the outputs
    arma::mat white;    // whitens output jets
    arma::mat inputs;   // factor of the input jets: a row per level and input
    arma::mat outputs;  // whitened; the columns past those of `inputs` are uncorrelated with them
    arma::vec floor;
  };

  struct Modes;
  static arma::vec squared_errors(const Level& level, const Modes& modes, Hold hold);

  std::vector<Level> levels_;
};

}  // namespace imrep
