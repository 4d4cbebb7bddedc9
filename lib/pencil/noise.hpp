// Balancing cannot tell a small unit from a zero that was computed as 1e-17, and would magnify it.
#pragma once

#include <optional>

#include "pencil/balance.hpp"

namespace imrep {

struct ClearedPencil {
  Pencil pencil;
  bool guessed = false;  // the units are so far apart that other entries could be the noise
};

// The pencil with zeros in place of the entries that look like noise of relative size `level`;
// nothing where there are none, or where the units of rows and columns explain them.
std::optional<ClearedPencil> without_noise(const Pencil& pencil, const EntrySizes& largest,
                                           double level);

}  // namespace imrep
