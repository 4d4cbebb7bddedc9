#pragma once

#include <armadillo>
#include <string_view>

#include "model/system/state_space.hpp"

namespace imrep {

// The largest gap between Y(s) U(s)^-1 and the state space's transfer matrix, relative to the
// peak of the latter, at points among the poles and beyond what rounding explains. Infinite where
// U(s) is singular.
double image_mismatch(const arma::cube& image, const StateSpace& system);

// From here on an image is not that of its state space, even in a file written with few digits.
inline constexpr double clear_image_mismatch = 2e-3;

// The warning with which a file admits that its image is not accurate, so that it still loads.
inline constexpr std::string_view inaccurate_image_code = "inaccurate_image";

}  // namespace imrep
