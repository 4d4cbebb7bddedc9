// A model one output at a time, which is how a dead time for each pair is exact.
#pragma once

#include <armadillo>
#include <vector>

#include "model/system/model.hpp"
#include "model/system/paths.hpp"

namespace imrep {

// One output as a model of its own, whose `system` and `input_delay` are exact. It has the curves,
// but no image, warnings, candidates or bad samples, and a disturbance only if that is the output's
// own. Of a model without `output_plants` it keeps every state.
Model output_of(const Model& model, arma::uword output);

// In that output's exact plant.
bool has_path(const Model& model, arma::uword output, arma::uword input);

// The whole dead time from each input to each output, p x m. It means nothing without a path.
arma::mat pair_delays(const Model& model);

// Whether `system` and `input_delay` only approximate the dead times.
bool has_pair_delays(const Model& model);

// Systems of one output each as one system, whose states are theirs in turn.
StateSpace stacked_outputs(const std::vector<StateSpace>& systems);

// The exact plants side by side, without their dead times: the poles and the gain of the model,
// free of Padé states. It is `system` where there are no `output_plants`.
StateSpace undelayed_system(const Model& model);

}  // namespace imrep
