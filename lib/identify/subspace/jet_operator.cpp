#include "identify/subspace/jet_operator.hpp"

#include <algorithm>
#include <cmath>

namespace imrep {
namespace {

// The factor by which a hold multiplies the residue of a pole at x / dt.
std::complex<double> hold_response(std::complex<double> x, Hold hold) {
  const std::complex<double> box = x == 0.0 ? 1.0 : std::sinh(x / 2.0) / (x / 2.0);
  if (hold == Hold::zoh) {
    return std::exp(-x / 2.0) * box;
  }
  return hold == Hold::foh ? box * box : box * box * box * box * 3.0 / (2.0 + std::cosh(x));
}

}  // namespace

// The residue follows from that of the sampled plant, and the direct term from the static gain,
// which every hold keeps.
JetMode JetOperator::mode(std::complex<double> plant_pole, Hold hold) const {
  if (!sampled_) {
    return {plant_pole * half_window(), half_window(), 0.0};
  }
  const std::complex<double> x = plant_pole * step_;
  const std::complex<double> held = hold_response(x, hold);
  const std::complex<double> stretch = std::cosh(x / 2.0);
  constexpr double cancellation = 1e-7;
  const std::complex<double> direct =
      std::abs(x) > cancellation ? held / std::sinh(x) - 1.0 / x : (hold == Hold::zoh ? -0.5 : 0.0);
  return {window_ * std::tanh(x / 2.0), half_window() * held / (stretch * stretch), step_ * direct};
}

std::complex<double> JetOperator::plant_pole(std::complex<double> jet_pole) const {
  if (!sampled_) {
    return jet_pole / half_window();
  }
  const std::complex<double> w = jet_pole / window_;

  if (w.imag() == 0 && std::abs(w.real()) >= 1) {
    // Distinct poles stay distinct, so that each keeps a mode of its own.
    return -(4 - 2 / w.real()) / step_;
  }
  const std::complex<double> x = 2.0 * std::atanh(w);
  return std::complex<double>(std::clamp(x.real(), -fastest_sampled_pole, fastest_sampled_pole),
                              x.imag()) /
         step_;
}

}  // namespace imrep
