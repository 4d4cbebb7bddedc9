// The classical move of a flat system: the latent signal steps along one polynomial.
#pragma once

#include <armadillo>

#include "control/plan/move.hpp"
#include "control/plan/rest_point.hpp"
#include "model/system/model.hpp"

namespace imrep {

// The inputs U(d/dt) l, less their final values, for the l of lowest degree that leaves one rest
// and reaches the other with inputs whose slope is continuous.
arma::mat flat_inputs(const Model& model, const MoveGrid& grid, const RestPoint& from,
                      const RestPoint& to);

}  // namespace imrep
