#pragma once

#include <armadillo>

#include "model/system/model.hpp"

namespace imrep {

// The change of an output after a unit step of an input at time 0, dead time included, with its
// standard error, band included. Evenly spaced times cost one matrix exponential a plant.
struct StepResponse {
  arma::vec values;
  arma::vec errors;
};
StepResponse step_response_of(const Model& model, arma::uword output, arma::uword input,
                              const arma::vec& times);

}  // namespace imrep
