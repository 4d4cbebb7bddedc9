// Says how far a model can be trusted.
#pragma once

#include "identify/loop/feedback.hpp"
#include "model/system/model.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// Sets the fit and the noise alone, as `validate` finds them on these records.
void measure_fit(Model& model, const Dataset& data);

// Adds to the model its fit and noise on the data that it came from, and its warnings.
void diagnose(Model& model, const Dataset& data, const Feedback& feedback);

}  // namespace imrep
