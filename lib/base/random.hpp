#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <random>

namespace imrep {

// Samples come from the engine's raw bits: the standard fixes those, but not its distributions.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  double uniform() { return static_cast<double>(engine_() >> 11) * 0x1p-53; }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  std::uint64_t below(std::uint64_t count) { return engine_() % count; }

  // Box-Muller. Its last bits depend on the platform's log and cos.
  double normal() {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace imrep
