// Tells the user which samples were not taken at face value.
#pragma once

#include "model/system/model.hpp"

namespace imrep {

// The warnings `outlier`, `sensor_shift` and `slow_sensor`, from the model's list of bad samples.
void warn_of_bad_samples(Model& model, arma::uword records);

}  // namespace imrep
