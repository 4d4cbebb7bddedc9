// How large the errors of a response are, along the frequency axis. With `screen`, a wild point is
// taken to be about as uncertain as it is wrong.
#pragma once

#include "identify/spectrum/measured_response.hpp"

namespace imrep {

// Root mean squares of each point's complex error.
struct NoiseProfile {
  arma::vec noise;
  // What the fit pretends to have besides, where the response is too small for it to resolve.
  arma::vec pretended;
};

// Before there is a model: from how far each point lies off the curve through its neighbours.
NoiseProfile scatter_profile(const ResponsePoints& points, double delay, bool screen);

// From the errors that a model leaves.
NoiseProfile residual_profile(const ResponsePoints& points, const arma::cx_vec& errors,
                              bool screen);

}  // namespace imrep
