// Noise on a measured input never reached the plant. Taken at face value, it lowers the gain.
#pragma once

#include <optional>

#include "identify/screen/residuals.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// The records with the input replaced by its expected value under white sensor noise. Empty where
// it shows no such noise.
std::optional<Dataset> without_input_noise(const Dataset& data, arma::uword input);

// Whether what was taken out of the inputs shows in the residual of a model that is run without
// it: after it if it drove the plant, just before it if a controller made it.
bool noise_reached_plant(const Dataset& data, const Dataset& quiet, const Model& model);

}  // namespace imrep
