// No one window suits every plant, so each method tries a ladder of them.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

namespace imrep {

// Lengths in steps from `first` to `last`, in a geometric series whose ratio is at most `ratio`.
inline std::vector<std::size_t> window_lengths(double first, double last, double ratio) {
  const double span = last > first ? std::log(last / first) : 0;
  const auto gaps = static_cast<std::size_t>(std::ceil(span / std::log(ratio) - 1e-9));
  std::vector<std::size_t> lengths{static_cast<std::size_t>(first)};
  for (std::size_t i = 1; i <= gaps; ++i) {
    lengths.push_back(std::lround(first * std::exp(span * i / gaps)));
  }
  return lengths;
}

}  // namespace imrep
