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

// Rounding splits a repeated real root into a ring. A damping over 0.99995 is no swing.
RootList roots_in_order(arma::cx_vec roots) {
  for (std::complex<double>& root : roots) {
    root.imag(std::abs(root.imag()) < 0.01 * std::abs(root.real()) ? 0 : root.imag());
  }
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

arma::cx_vec nonzero_poles(const StateSpace& system) {
  const uword at_origin = split_off_null_part(scale_states(system).system.a).lower.block.n_rows;
  return arma::cx_vec(roots_in_order(eigenvalues(system.a))).tail(system.order() - at_origin);
}

FactoredResponse factored_response(const StateSpace& system, uword output, uword input) {
  const StateSpace channel = channel_of(system, output, input);
  auto poles = arma::conv_to<RootList>::from(nonzero_poles(channel));
  RootList zeros = roots_in_order(channel_zeros(channel));
  const double fastest = poles.empty() ? arma::norm(channel.a, "inf") : std::abs(poles.back());
  const double slowest = poles.empty() ? fastest : std::abs(poles.front());

  // Rounding moves a repeated zero far from the origin, so the steady gain has the last word.
  FactoredResponse factored{response_at_rest(channel).gain[0], 0, {}, {}};
  const auto poles_at_origin = static_cast<std::ptrdiff_t>(channel.order() - poles.size());
  std::ptrdiff_t zeros_at_origin = std::ranges::count_if(zeros, [&](std::complex<double> zero) {
    return std::abs(zero) <= std::max(1e-5 * slowest, 1e-14 * fastest);
  });
  zeros_at_origin = std::isinf(factored.gain) ? std::min(zeros_at_origin, poles_at_origin - 1)
                                              : std::max(zeros_at_origin, poles_at_origin);
  factored.integrators = static_cast<int>(poles_at_origin - zeros_at_origin);
  zeros.erase(zeros.begin(),
              zeros.begin() + std::clamp<std::ptrdiff_t>(zeros_at_origin, 0, std::ssize(zeros)));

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
