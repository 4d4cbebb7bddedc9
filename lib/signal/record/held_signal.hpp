#pragma once

#include <armadillo>
#include <array>

#include "signal/record/clock.hpp"
#include "signal/record/hold.hpp"

namespace imrep {

// One sampled channel as the piecewise polynomial that its hold makes of it. Before the record
// it keeps its first value. It refers to the clock and the (finite) samples, and copies neither.
class HeldSignal {
 public:
  // The value and the first three derivatives at one instant, from the right.
  using Jet = std::array<double, 4>;

  HeldSignal(const Clock& clock, const double* samples, Hold hold);

  Hold hold() const { return hold_; }

  // Just after sample k, which may be negative. The piece holds until sample k + 1.
  Jet piece(arma::sword k) const;

  // The pieces from `first` on of a uniform clock, as a matrix of `count` rows and terms_of(hold)
  // columns.
  void uniform_pieces(arma::sword first, arma::uword count, double* jets) const;

  Jet at(double time) const;

  // The jet of the same polynomial, `elapsed` later.
  static Jet advance(const Jet& jet, double elapsed) {
    return {jet[0] + elapsed * (jet[1] + elapsed * (jet[2] / 2 + elapsed * jet[3] / 6)),
            jet[1] + elapsed * (jet[2] + elapsed * jet[3] / 2), jet[2] + elapsed * jet[3], jet[3]};
  }

 private:
  const Clock* clock_;
  const double* samples_;
  Hold hold_;
  arma::vec curvature_;  // of the not-a-knot spline, at the samples
};

}  // namespace imrep
