// The window of a differentiator, chosen from the signal that it is meant for.
#pragma once

#include <armadillo>

#include "base/warning.hpp"
#include "signal/differentiate/differentiator.hpp"
#include "signal/record/clock.hpp"

namespace imrep {

// The standard deviation of the white noise on a smooth signal, from its sixth divided
// differences. NaN where no seven samples lie close together.
double noise_level(const Clock& clock, const arma::vec& signal);

struct WindowChoice {
  double window = 0;
  Warnings warnings;  // `uncertain_derivative` or `coloured_noise`
};

// The window at which bias and noise together harm the highest derivative least. NaN marks a
// missing sample. Throws insufficient_data where there are too few to compare two windows.
WindowChoice choose_window(const DifferentiatorDesign& design, const Clock& clock,
                           const arma::vec& signal);

}  // namespace imrep
