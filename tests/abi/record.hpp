// A short record of 1/(s + 1) + 4/(s + 4) under a held input, with a little noise.
#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

namespace imrep::test {

struct TwoLags {
  static constexpr std::int64_t samples = 200;
  static constexpr double dt = 0.1;
  std::vector<double> t, u, y;

  TwoLags() {
    double slow = 0;
    double fast = 0;
    for (int k = 0; k < samples; ++k) {
      t.push_back(k * dt);
      u.push_back(std::cos(k * k / 300.0) > 0 ? 1 : -1);
      y.push_back(slow + fast + 1e-4 * std::sin(k * k));
      slow += (1 - std::exp(-dt)) * (u.back() - slow);
      fast += (1 - std::exp(-4 * dt)) * (u.back() - fast);
    }
  }
};

}  // namespace imrep::test
