// A model's uncertainty, as plants to compute with.
#pragma once

#include <armadillo>
#include <vector>

#include "model/system/model.hpp"

namespace imrep {

DelayedPlant part_of(const DelayedPlant& plant, const arma::uvec& outputs,
                     const arma::uvec& inputs);

// In standard errors: small enough that every result changes in proportion, even with a spare pole
// whose error is a hundred times its size.
inline constexpr double nudge = 1e-6;

// The plant moved by `nudge` along each independent direction of its uncertainty. The variance of
// a result is the sum of the squares of its changes, each divided by `nudge`.
std::vector<DelayedPlant> nudged_plants(const Model& model);

}  // namespace imrep
