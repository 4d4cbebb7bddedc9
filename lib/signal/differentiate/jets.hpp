// The smoothed value and the derivatives of a whole record.
#pragma once

#include <armadillo>

#include "signal/differentiate/differentiator.hpp"
#include "signal/record/clock.hpp"

namespace imrep {

enum class Timing {
  aligned,  // row i is the estimate for the time of sample i
  causal,   // row i uses no later sample, and is the estimate for lag() earlier
};

// A row per sample and a column per derivative. The taps serve wherever their window is full of
// uniform samples; near the ends, around missing samples (NaN) and for irregular stamps the kernel
// is applied as a local fit. Rows are NaN within long gaps, in pieces between them that are shorter
// than half a window, and, if causal, until a window has passed.
// Throws insufficient_data where no row has an estimate.
arma::mat jets_of(const Differentiator& differentiator, const Clock& clock, const arma::vec& signal,
                  Timing timing);

}  // namespace imrep
