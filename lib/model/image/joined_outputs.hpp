// One model from those of its outputs, each of which has its own dead times.
#pragma once

#include <armadillo>
#include <optional>
#include <vector>

#include "model/system/model.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// Each of `outputs` has one output, and all have the same inputs, hold and step of the disturbance.
// The result has them as `output_plants`, around one operating point, and beside them a minimal
// finite model: `input_delay` is each input's least dead time, and Padé states carry the rest. They
// are as few as cost next to nothing on inputs like those of `data`, beside the misfit that each
// Origin::fit gives where it is known. The plants' own states are kept even past `highest_order`.
// Names, curves, verdict and origin are left to the caller; `warnings` has those of the image.
Model joined_outputs(const std::vector<Model>& outputs, const Dataset& data,
                     std::optional<arma::uword> highest_order = {}, double lambda = 0);

}  // namespace imrep
