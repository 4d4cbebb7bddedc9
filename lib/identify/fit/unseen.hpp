// Above the frequencies that the inputs excited, the model is a guess.
#pragma once

#include "identify/fit/linear_fit.hpp"
#include "model/system/model.hpp"

namespace imrep {

// Fills the band's `frequencies` and `unseen` of the physical model that the fit gave. Beyond the
// last frequency that an input excites, the plant may be as strong as it is
// there, as far as the record would not have shown that.
void add_unseen(Model& model, const FitData& data, const Fit& fit, const Units& units);

}  // namespace imrep
