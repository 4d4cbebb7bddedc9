// The plant in the terms of those who run it: gains, lags, modes and dead times, with their units.
#pragma once

#include "base/format.hpp"
#include "model/system/model.hpp"

namespace imrep::summary {

// For one input and one output, a row for each kind of figure. Otherwise a row of headings and one
// for each pair, or nothing where the model is too large for that to be read.
format::Table plant(const Model& model, const format::Signs& signs);

}  // namespace imrep::summary
