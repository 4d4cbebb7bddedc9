// How a mode of the plant appears in a model of its jets.
#pragma once

#include <complex>

#include "signal/gramian/jet_design.hpp"
#include "signal/record/hold.hpp"

namespace imrep {

// Per sample. A mode that is faster leaves no trace in the next one.
inline constexpr double fastest_sampled_pole = 12;

// The term r / (s - p) of the plant is  gain r / (w - pole) + direct r  in the jets' operator w.
struct JetMode {
  std::complex<double> pole;
  std::complex<double> gain;
  std::complex<double> direct;
};

// Where the input taps integrate the hold, w is s times the half-window. Otherwise the jets obey
// the sampled plant, in w = (z - 1) / (z + 1) times the window in samples.
class JetOperator {
 public:
  JetOperator(const JetDesign& design, double step)
      : window_(design.span()), step_(step), sampled_(!design.hold) {}

  double half_window() const { return window_ * step_ / 2; }

  JetMode mode(std::complex<double> plant_pole, Hold hold) const;

  // A pole that no sampled plant has, at z <= 0, becomes one that is over within a sample.
  std::complex<double> plant_pole(std::complex<double> jet_pole) const;

 private:
  double window_;  // in samples of the record
  double step_;
  bool sampled_;
};

}  // namespace imrep
