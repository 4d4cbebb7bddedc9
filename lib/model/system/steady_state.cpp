#include "model/system/steady_state.hpp"

#include <cmath>

#include "base/error.hpp"
#include "linalg/dense.hpp"
#include "linalg/schur.hpp"
#include "model/system/state_scaling.hpp"

namespace imrep {
namespace {

// Of a coupling to an integrator, relative to that to all states.
constexpr double negligible_coupling = 1e-11;

// The coefficient of 1/s^(k+1) is C N^k B. The last one that is not zero gives the sign.
void mark_infinite_gains(const StateSpace& whole, const StateSpace& integrators, arma::mat& gain) {
  const double rate = arma::norm(whole.a, "fro");
  const arma::mat sizes = column_divisors(whole.c.t()).t() * column_divisors(whole.b);
  arma::mat reached = integrators.b;
  for (uword k = 0; k < integrators.order(); ++k) {
    const arma::mat coefficient = integrators.c * reached / sizes;
    for (const uword at : arma::uvec(arma::find(arma::abs(coefficient) > negligible_coupling))) {
      gain[at] = std::copysign(arma::datum::inf, coefficient[at]);
    }
    // The chain keeps its own rate, unless that is mere rounding beside the other poles.
    const double own_rate = arma::norm(integrators.a, "fro");
    if (own_rate <= negligible_coupling * rate) {
      break;
    }
    reached = integrators.a * reached / own_rate;
  }
}

}  // namespace

ResponseAtRest response_at_rest(const StateSpace& system) {
  const ScaledStates scaled = scale_states(system);
  const SpectralSplit split = split_off_null_part(scaled.system.a);
  const StateSpace integrators = restricted_to(scaled.system, split.lower);
  const arma::mat inverse =
      split.upper.right * imrep::solve(arma::mat(-split.upper.block), split.upper.left);
  ResponseAtRest rest{{}, inverse * scaled.system.b, scaled.system.c * inverse, integrators.b};
  rest.gain = system.d + scaled.system.c * rest.inverse_times_b;
  mark_infinite_gains(scaled.system, integrators, rest.gain);
  rest.inverse_times_b.each_col() %= scaled.scales;
  rest.c_times_inverse.each_row() /= scaled.scales.t();
  const arma::rowvec sizes = column_divisors(scaled.system.b);
  for (uword j = 0; j < sizes.n_elem; ++j) {
    rest.drift.col(j) *= arma::norm(rest.drift.col(j)) > negligible_coupling * sizes[j] ? 1 : 0;
  }
  return rest;
}

arma::vec steady_state(const StateSpace& system, const arma::vec& v) {
  const ResponseAtRest rest = response_at_rest(system);
  require(arma::norm(rest.drift * v) <= 1e-9 * arma::norm(arma::abs(rest.drift) * arma::abs(v)),
          Status::no_solution, "there is no steady state: this input drives an integrator");
  return rest.inverse_times_b * v;
}

}  // namespace imrep
