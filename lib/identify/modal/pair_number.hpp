// Arithmetic for a pair of poles sigma +- sqrt(delta), real or complex, without ever dividing by
// their distance.
#pragma once

#include <array>
#include <cmath>
#include <span>

namespace imrep {

// even + odd e, where e e = delta. It is the matrix [even, delta odd; odd, even], and the pole
// pair is sigma + e. A single real pole is the case odd = 0.
struct PairNumber {
  double even = 0;
  double odd = 0;
};

inline PairNumber operator+(PairNumber x, PairNumber y) {
  return {x.even + y.even, x.odd + y.odd};
}

inline PairNumber operator-(PairNumber x, PairNumber y) {
  return {x.even - y.even, x.odd - y.odd};
}

inline PairNumber operator*(double factor, PairNumber x) {
  return {factor * x.even, factor * x.odd};
}

inline PairNumber product(PairNumber x, PairNumber y, double delta) {
  return {x.even * y.even + delta * x.odd * y.odd, x.even * y.odd + x.odd * y.even};
}

inline PairNumber reciprocal(PairNumber x, double delta) {
  return 1 / (x.even * x.even - delta * x.odd * x.odd) * PairNumber{x.even, -x.odd};
}

// What dx/dt = lambda x + u does over a time h, where u = sum of jet[r] t^r / r!.
struct StepIntegrals {
  PairNumber transition;             // exp(lambda h)
  std::array<PairNumber, 5> forced;  // x(h) for jet[r] = 1: h^(r+1) phi_(r+1)(lambda h)
  double h = 0;

  // The derivative of forced[r] by lambda.
  PairNumber forced_slope(unsigned r) const { return h * forced[r] - (r + 1.0) * forced[r + 1]; }
};

// Fills forced[0..terms], with terms at most 4.
StepIntegrals step_integrals(PairNumber lambda, double delta, double h, unsigned terms);
void step_integrals(PairNumber lambda, double delta, std::span<const double> widths, unsigned terms,
                    StepIntegrals* results);

}  // namespace imrep
