// Whether the record holds the step responses, as the model's band tells.
#pragma once

#include "model/system/model.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// The standard error, relative to a step response, from which a model is not reliable.
inline constexpr double widest_band = 0.2;

// Raises `uncertain_gain` where a response that matters to its output is too uncertain to act on
// within that duration,
// and `poor_fit` where no response stands clear of its error. Returns the largest standard
// error relative to its response; NaN where there is no band.
double check_responses(Model& model, const Dataset& data, double duration);

// Of a single loop: the sign of the gain, of an integrator's slope, or of an unstable plant's
// escape.
double response_sign(const Model& model);

}  // namespace imrep
