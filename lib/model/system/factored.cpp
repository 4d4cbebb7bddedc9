#include "model/system/factored.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <vector>

#include "linalg/dense.hpp"
#include "linalg/schur.hpp"
#include "model/system/analysis.hpp"
#include "model/system/resolvent.hpp"
#include "model/system/state_scaling.hpp"
#include "model/system/steady_state.hpp"

namespace imrep {
namespace {

using RootList = std::vector<std::complex<double>>;

RootList roots_in_order(const arma::cx_vec& roots) {
  return arma::conv_to<RootList>::from(roots(root_order(roots)));
}

// On the imaginary axis, (s - z) / (s - p) is within |z - p| / |Re p| of 1.
void cancel_close_roots(RootList& poles, RootList& zeros) {
  RootList kept;
  for (const std::complex<double> pole : poles) {
    const auto twin = std::ranges::find_if(zeros, [&](std::complex<double> zero) {
      return (zero.imag() == 0) == (pole.imag() == 0) && zero.imag() * pole.imag() >= 0 &&
             std::abs(zero - pole) <=
                 std::max(0.005 * std::abs(pole.real()), 1e-9 * std::abs(pole));
    });
    if (twin == zeros.end()) {
      kept.push_back(pole);
    } else {
      zeros.erase(twin);
    }
  }
  poles = kept;
}

}  // namespace

FactoredResponse factored_response(const StateSpace& system, uword output, uword input) {
  const StateSpace channel = channel_of(system, output, input);
  const auto at_origin = static_cast<std::ptrdiff_t>(
      split_off_null_part(scale_states(channel).system.a).lower.block.n_rows);
  RootList poles = roots_in_order(eigenvalues(channel.a));
  poles.erase(poles.begin(), poles.begin() + at_origin);
  RootList zeros = roots_in_order(channel_zeros(channel));
  const double fastest = poles.empty() ? arma::norm(channel.a, "inf") : std::abs(poles.back());
  const double slowest = poles.empty() ? fastest : std::abs(poles.front());

  // Rounding moves a double root by the square root of the precision.
  const double near_origin = std::max(1e-7 * slowest, 1e-14 * fastest);
  const auto cancelling = static_cast<std::ptrdiff_t>(
      std::erase_if(zeros, [&](std::complex<double> z) { return std::abs(z) <= near_origin; }));
  FactoredResponse factored{
      response_at_rest(channel).gain[0], static_cast<int>(at_origin - cancelling), {}, {}};
  factored.integrators = std::isinf(factored.gain) ? std::max(factored.integrators, 1)
                                                   : std::min(factored.integrators, 0);

  const std::complex<double> s = std::polar(slowest > 0 ? slowest : 1, 1.0);
  std::complex<double> gain = Resolvent(channel).transfer_matrix(s)[0];
  if (gain == 0.0) {
    return {};
  }
  for (uword k = 0; k < std::max(poles.size(), zeros.size()); ++k) {
    gain *= (k < poles.size() ? 1.0 - s / poles[k] : 1.0) /
            (k < zeros.size() ? 1.0 - s / zeros[k] : 1.0);
  }
  if (factored.integrators != 0) {
    factored.gain = std::real(gain * std::pow(s, factored.integrators));
  }
  cancel_close_roots(poles, zeros);
  factored.poles = arma::conv_to<arma::cx_vec>::from(poles);
  factored.zeros = arma::conv_to<arma::cx_vec>::from(zeros);
  return factored;
}

}  // namespace imrep
