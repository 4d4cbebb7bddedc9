// A dead time for each pair, as a model with a dead time for each of more inputs.
#pragma once

#include <armadillo>

#include "model/system/model.hpp"

namespace imrep {

// Each input of `model` is a tap: the effect of an input of the plant, after one dead time. The
// model is exact and linear, and has the states of undelayed_system. Its k-th rival has the k-th of
// each output. Without output plants, the taps are the inputs.
struct TappedModel {
  Model model;
  arma::uvec sources;  // the input of each tap; every input has one
};
TappedModel tapped(const Model& model);

// The model without its output plants, whose Padé states then stand for their dead times.
Model finite_part_of(Model model);

// Whether the inputs can steer the output plants. They cannot where outputs share a mode that does
// not decay, since each then has a copy of it.
bool output_plants_are_stabilisable(const Model& model);

// From `inputs` to the taps: z^-lag at z = exp(j angle) where a tap is of that input, and else 0.
arma::cx_mat tap_matrix(const arma::uvec& lags, const arma::uvec& sources, const arma::uvec& inputs,
                        double angle);

// The columns of each input's taps, added up.
arma::mat summed_by_source(const arma::mat& of_taps, const arma::uvec& sources);

}  // namespace imrep
