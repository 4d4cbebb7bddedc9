// Dead times on outputs, carried in states, since a model has dead times on its inputs only.
#pragma once

#include <armadillo>

#include "model/system/model.hpp"

namespace imrep {

// Each output that has a lag passes through the Padé approximant of it with `states` poles and one
// zero fewer. The lags count as exact.
Model with_output_lags(Model model, const arma::vec& lags, arma::uword states);

}  // namespace imrep
