// The input from which a plant, roughly known, is identified best.
#pragma once

#include <armadillo>
#include <cstdint>

#include "base/progress.hpp"
#include "model/system/model.hpp"

namespace imrep {

struct DesignRequest {
  arma::uword samples = 0;
  double step = 0;
  arma::vec amplitude;  // the limit of each input about its offset
  arma::vec noise;      // of each output; empty for the model's, or else 1% of its typical swing
  std::uint64_t seed = 1;
  Progress progress;
  arma::vec offset{};  // needed only for inputs with a curve
};

struct DesignedInput {
  arma::mat inputs;            // within [-1, 1], in units of the amplitude, held between samples
  double predicted_error = 0;  // the root of PredictedError: relative, in the frequency response
  arma::vec noise;             // that it assumes
  Warnings warnings;
};

// An amplitude of 1 about the operating point. For an input with a curve, they are cut and moved so
// that it stays within its logged range, as far as the amplitude allows.
arma::vec usual_amplitudes(const Model& model);
arma::vec usual_offsets(const Model& model, const arma::vec& amplitudes);

// The best local minimum of the predicted error from several random starts. That has two levels,
// which cannot show a curve; so for an input with one, half of its steps stop short.
// Throws no_solution for a plant that would run away in open loop, insufficient_data for too short
// an experiment, and limit_exceeded for too large a model.
DesignedInput design_input(const Model& model, const DesignRequest& request);

}  // namespace imrep
