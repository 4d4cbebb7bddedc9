// The second look at the outputs, with a model that was fitted without the omitted suspects.
#pragma once

#include "identify/screen/residuals.hpp"
#include "identify/screen/suspects.hpp"
#include "model/system/model.hpp"

namespace imrep {

// Restores the suspects that the model predicts, and omits those that it contradicts. Adds the
// spikes and the shifts of a sensor's zero that show in its residual. `used` is `logged` as the
// model saw it. True if a verdict has changed, so that the model has to be fitted again.
bool review_outputs(Suspects& suspects, const Dataset& logged, const Dataset& used,
                    const Model& model, const Estimates& estimates);

}  // namespace imrep
