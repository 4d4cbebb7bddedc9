// What the phase of a response says of its dead time, without a model.
#pragma once

#include "identify/spectrum/measured_response.hpp"

namespace imrep {

// The group delay at the highest frequencies that stand clear of the noise. Poles and zeros leave
// it off the dead time by a few times 1 / frequency.
struct PhaseDelay {
  double delay = 0;
  double frequency = 0;
};

// The phase may turn many times from one point to the next, unless they are evenly spaced.
PhaseDelay phase_delay(const ResponsePoints& points);

// The values without that dead time.
arma::cx_vec advanced(const ResponsePoints& points, double delay);

}  // namespace imrep
