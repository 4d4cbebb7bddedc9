// The likelihood of poles and disturbances, once everything that enters linearly has been fitted.
#pragma once

#include <armadillo>

#include "identify/modal/modal_plant.hpp"

namespace imrep {

struct Fit {
  ModalPlant plant;
  arma::vec variance;  // of the innovations, per output
  arma::vec counts;    // of the samples behind it

  // -2 log likelihood, up to a constant; infinite where the fit broke down. Samples that the
  // structure cannot predict count as much as the others do on average.
  double cost = arma::datum::inf;
};

// Residuals below this variance, relative to the output's, are rounding and hold error, not noise.
inline constexpr double variance_floor = 1e-11;

// Fits b, d, the offsets and the starts. `variance` is a guess that weighs the outputs.
Fit fit_linear(const FitData& data, ModalPlant plant, const arma::vec& variance);

// The cost's share from growing sections, and its derivative by one section's sigma.
double growth_cost(const FitData& data, const ModalPlant& plant);
double growth_cost_slope(const FitData& data, const Section& section);

}  // namespace imrep
