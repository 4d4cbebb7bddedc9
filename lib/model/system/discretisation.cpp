#include "model/system/discretisation.hpp"

#include <cmath>

#include "base/error.hpp"
#include "linalg/dense.hpp"
#include "model/system/state_scaling.hpp"

namespace imrep {

SplitDelay split_delay(double delay, double step) {
  constexpr double longer_than_any_record = 1e15;
  constexpr double rounding = 1e-9;
  const double steps = std::min(delay / step, longer_than_any_record);
  const double whole = std::floor(steps + rounding);
  return {static_cast<uword>(whole), steps - whole > rounding ? steps - whole : 0};
}

StepInput step_input(const arma::mat& a, const arma::vec& b, Hold hold, double step,
                     double fraction) {
  const uword n = a.n_rows;
  const uword terms = terms_of(hold);
  StepInput input{arma::zeros(n, terms), arma::zeros(n, terms)};
  if (n == 0) {
    return input;
  }
  // The state and the jet evolve together under [a b 0; 0 0 I; 0 0 0]. A b of norm one costs the
  // exponential no extra squarings.
  const double size = column_divisors(b)(0);
  const arma::span state(0, n - 1);
  const arma::span jet(n, n + terms - 1);
  arma::mat generator(n + terms, n + terms, arma::fill::zeros);
  generator(state, state) = a * step;
  generator.col(n).head(n) = b / size;
  for (uword k = n + 1; k < n + terms; ++k) {
    generator(k - 1, k) = 1;
  }
  const arma::mat rest = exponential(generator * (1 - fraction));
  input.now = rest(state, jet) * (size * step);
  if (fraction > 0) {
    const arma::mat start = exponential(generator * fraction);
    input.before = rest(state, state) * start(state, jet) * rest(jet, jet) * (size * step);
  }
  return input;
}

SampledSystem sample_system(const StateSpace& system, const arma::vec& delays, Hold hold,
                            double step) {
  require(hold != Hold::spline, Status::invalid_argument,
          "the hold must be zoh or foh: a spline looks ahead, so it has no discrete model");
  const uword m = system.inputs();
  const arma::mat zero(system.order(), m, arma::fill::zeros);
  SampledSystem sampled{
      exponential(system.a * step), zero, zero, zero, arma::zeros(m), arma::uvec(m)};
  for (uword j = 0; j < m; ++j) {
    const SplitDelay delay = split_delay(delays[j], step);
    const StepInput input = step_input(system.a, system.b.col(j), hold, step, delay.fraction);
    sampled.lags[j] = delay.lag;
    sampled.late[j] = hold == Hold::zoh ? std::ceil(delay.fraction) : delay.fraction;
    sampled.previous.col(j) = input.before.col(0);
    sampled.current.col(j) = input.now.col(0);
    if (hold == Hold::foh) {
      sampled.previous.col(j) -= input.before.col(1);
      sampled.current.col(j) += input.before.col(1) - input.now.col(1);
      sampled.next.col(j) = input.now.col(1);
    }
  }
  require(sampled.transition.is_finite() && sampled.current.is_finite(), Status::numerical_failure,
          "the unstable response overflows within one step of ", step);
  return sampled;
}

DiscreteModel discretise(const StateSpace& system, const arma::vec& delays, Hold hold,
                         double step) {
  const ScaledStates scaled = scale_states(system);
  const SampledSystem sampled = sample_system(scaled.system, delays, hold, step);
  const arma::mat unscale = arma::diagmat(scaled.scales);
  const arma::uvec remembered = arma::find(sampled.late > 0);
  const uword n = system.order();
  const uword states = n + remembered.n_elem;
  const arma::mat late_feedthrough = system.d * arma::diagmat(sampled.late);
  const arma::mat identity = arma::eye(system.inputs(), system.inputs());

  arma::mat top = unscale * arma::join_rows(sampled.transition, sampled.previous.cols(remembered));
  top.head_cols(n) = top.head_cols(n) * arma::diagmat(1 / scaled.scales);
  StateSpace discrete{arma::zeros(states, states), arma::zeros(states, system.inputs()),
                      arma::join_rows(system.c, late_feedthrough.cols(remembered)),
                      system.d - late_feedthrough + scaled.system.c * sampled.next};
  discrete.a.head_rows(n) = top;
  discrete.b.head_rows(n) = unscale * (sampled.current + sampled.transition * sampled.next);
  discrete.b.tail_rows(remembered.n_elem) = identity.rows(remembered);
  return {discrete, sampled.lags};
}

}  // namespace imrep
