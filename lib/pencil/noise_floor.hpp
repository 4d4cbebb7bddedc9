// Noise in place of zeros, in a pencil whose units are so far apart that size no longer tells it.
#pragma once

#include <optional>

#include "pencil/pencil.hpp"

namespace imrep {

// The pencil with zeros on its floor, where in suitable units its entries lie on two levels, of
// which the lower is under `top` times the upper. Only a matrix without zeros can have a floor.
std::optional<Pencil> without_noise_floor(const Pencil& pencil, double top);

}  // namespace imrep
