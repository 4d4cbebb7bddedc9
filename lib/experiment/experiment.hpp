// The inputs of an experiment, from what the user says about them.
#pragma once

#include <armadillo>
#include <optional>
#include <string>

#include "base/warning.hpp"
#include "experiment/excitation.hpp"

namespace imrep {

struct Experiment {
  arma::mat inputs;  // in units of the amplitude
  std::string description;
  Warnings warnings;
};

// Whatever is left open suits a plant whose time constants lie between a few steps and a tenth of
// the duration. Each throws invalid_option for settings that the samples cannot carry.

// With `limit`, the splines are scaled so that their peak, rather than their knots, is within 1.
Experiment spline_experiment(const ExcitationShape& shape, arma::uword degree,
                             std::optional<arma::uword> knots, bool limit);

// The band is in radians per unit of time.
Experiment multisine_experiment(const ExcitationShape& shape, double step,
                                std::optional<double> lowest, std::optional<double> highest,
                                std::optional<arma::uword> lines);

Experiment binary_experiment(const ExcitationShape& shape, double step,
                             std::optional<double> bit_time, std::optional<arma::uword> stages);

}  // namespace imrep
