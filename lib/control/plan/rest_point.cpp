#include "control/plan/rest_point.hpp"

#include <optional>

#include "linalg/dense.hpp"
#include "model/system/state_scaling.hpp"
#include "model/system/stiffness.hpp"
#include "model/system/system_scaling.hpp"
#include "optimise/box_programme.hpp"

namespace imrep {
namespace {

// Singular values of the scaled system up to this are rounding.
constexpr double negligible_at_rest = 1e-13;

uword rank_at_rest(const Svd& svd) {
  return arma::accu(svd.s > negligible_at_rest);
}

arma::vec least_norm_solution(const Svd& svd, const arma::vec& targets) {
  const uword rank = rank_at_rest(svd);
  return svd.v.head_cols(rank) * (svd.u.head_cols(rank).t() * targets / svd.s.head(rank));
}

// scale_system goes by B and C; this also gives D a norm of at most about one.
ScaledSystem scaled_with_feedthrough(const StateSpace& system) {
  ScaledSystem scaled = scale_system(system);
  StateSpace& s = scaled.system;
  if (system.order() == 0) {
    scaled.inputs = 1 / column_divisors(s.d).t();
    s.d.each_row() %= scaled.inputs.t();
  }
  const arma::vec sizes = column_divisors(arma::join_rows(s.c, s.d).t()).t();
  s.c.each_col() /= sizes;
  s.d.each_col() /= sizes;
  scaled.outputs %= sizes;
  return scaled;
}

// The smallest inputs among inputs + freedom * w.
arma::vec smallest_inputs(const arma::vec& inputs, const Svd& freedom, const arma::vec& lower,
                          const arma::vec& upper) {
  const uword m = inputs.n_elem;
  const arma::mat fixed = freedom.u.tail_cols(m - rank_at_rest(freedom)).t();
  arma::vec smallest = fixed.t() * (fixed * inputs);
  if (fixed.n_rows == m || (arma::all(smallest >= lower) && arma::all(smallest <= upper))) {
    return smallest;
  }
  arma::vec known = arma::join_cols(smallest, lower, upper);
  known.elem(arma::find_nonfinite(known)).zeros();
  const double far = 1e3 * arma::norm(known, "inf");
  return solve_in_box({arma::eye(m, m), arma::zeros(m), fixed, fixed * inputs,
                       arma::clamp(lower, -far, far), arma::clamp(upper, -far, far)})
      .value_or(smallest);
}

// Units taken at the fastest pole of a stiff plant hide its slow channels, so its gain stands in.
StateSpace gain_alone(const StateSpace& system) {
  const arma::mat gain = system.d - system.c * imrep::solve(system.a, system.b);
  return {{}, arma::mat(0, system.inputs()), arma::mat(system.outputs(), 0), gain};
}

}  // namespace

ChannelUnits channel_units(const StateSpace& system) {
  const ScaledSystem scaled =
      scaled_with_feedthrough(is_stiff(system.a) ? gain_alone(system) : system);
  return {scaled.inputs, scaled.outputs};
}

RestPoint nearest_rest(const StateSpace& system, const arma::vec& outputs,
                       const arma::vec& input_min, const arma::vec& input_max) {
  if (is_stiff(system.a)) {
    auto [states, inputs, reached] =
        nearest_rest(gain_alone(system), outputs, input_min, input_max);
    return {imrep::solve(system.a, arma::mat(-system.b * inputs)), inputs, reached};
  }
  const uword n = system.order();
  const uword m = system.inputs();
  const ScaledSystem scaled = scaled_with_feedthrough(system);
  const StateSpace& s = scaled.system;
  // All rests (x; u) are combinations of these columns.
  const Svd balance = full_svd(arma::join_rows(s.a, s.b));
  const arma::mat rests = balance.v.tail_cols(n + m - rank_at_rest(balance));
  const Svd readout = full_svd(arma::join_rows(s.c, s.d) * rests);
  arma::vec rest = rests * least_norm_solution(readout, outputs / scaled.outputs);

  const arma::mat silent = rests * readout.v.tail_cols(rests.n_cols - rank_at_rest(readout));
  const Svd freedom = full_svd(silent.tail_rows(m));
  const arma::vec inputs =
      smallest_inputs(rest.tail(m), freedom, input_min / scaled.inputs, input_max / scaled.inputs);
  rest += arma::vec(silent * least_norm_solution(freedom, inputs - rest.tail(m)));
  // An integrator rests at an input of exactly zero.
  rest.tail(m).clean(4 * arma::datum::eps * arma::norm(rest));
  return {rest.head(n) % scaled.states, rest.tail(m) % scaled.inputs,
          arma::join_rows(s.c, s.d) * rest % scaled.outputs};
}

}  // namespace imrep
