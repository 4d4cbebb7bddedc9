// A test that is run several times over shows the same misfit each time, and no more of the plant.
#pragma once

#include "identify/modal/fit_data.hpp"

namespace imrep {

// The rows after which inputs and outputs both repeat themselves, with the segments end to end;
// 0 if they do not.
arma::uword period_of(const FitData& data);

}  // namespace imrep
