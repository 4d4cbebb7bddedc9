// What follows from the static curves in front of a model's inputs.
#pragma once

#include <armadillo>
#include <vector>

#include "model/system/model.hpp"

namespace imrep {

// v = f(u); NaN stays NaN.
double effect_of(const InputCurve& curve, double input);

// Inputs, a column each, as the linear part sees them.
arma::mat through_curves(const std::vector<InputCurve>& curves, arma::mat inputs);

}  // namespace imrep
