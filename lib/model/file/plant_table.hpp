// The plant in the terms of those who run it: gains, lags, modes and dead times, with their units.
#pragma once

#include <string>

#include "base/format.hpp"
#include "model/system/model.hpp"

namespace imrep::summary {

std::string with_unit(const std::string& figure, const std::string& unit);

// Of a model with one output: "degC per %", or through an integrator "degC per s per %".
std::string gain_unit(const Model& model, arma::uword input, int integrators);

// For one input and one output, a row for each kind of figure. Otherwise a row of headings and one
// for each pair, or nothing where the model is too large for that to be read.
format::Table plant(const Model& model, const format::Signs& signs);

}  // namespace imrep::summary
