// From the effects of a planned trajectory to the inputs that have them.
#pragma once

#include <armadillo>

#include "model/system/model.hpp"

namespace imrep {

// Of a flat piece, the input nearest to zero. Beyond a flat end, that which comes nearest.
double least_input_for(const InputCurve& curve, double effect);

// Replaces the effect of input j by the input, and likewise its derivatives, which follow it
// `stride` apart. Throws no_solution for an effect that the curve never has; NaN stays NaN. It
// allocates nothing.
void invert_jet(const Model& model, arma::uword j, double* jet, arma::uword derivatives,
                arma::uword stride);

}  // namespace imrep
