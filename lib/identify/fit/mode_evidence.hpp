// What speaks for and against the modes of a fit, beyond its likelihood.
#pragma once

#include <armadillo>

#include "identify/fit/linear_fit.hpp"

namespace imrep {

// For each section, Wald's statistic for its rows of b: by how much the cost rises if the inputs
// leave it alone, and it only rings down from its initial states.
arma::vec drive_statistics(const FitData& data, const Fit& fit);

// For each output, of the simulation's error about its mean.
arma::vec free_run_variance(const FitData& data, const Fit& fit);

// Whether a mode is so slow or rings so long that the record holds fewer of its time constants.
// With so few, it could follow a drift or a hum.
bool has_lasting_mode(const FitData& data, const ModalPlant& plant, double decays = 5);

}  // namespace imrep
