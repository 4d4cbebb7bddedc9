#include "control/predictive/loop_plant.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "control/loop_design.hpp"
#include "control/predictive/known_effects.hpp"
#include "linalg/dense.hpp"
#include "model/system/state_scaling.hpp"

namespace imrep {
namespace {

// Of a steady gain, beside the gain of 1 where the loop crosses over.
constexpr double negligible_gain = 1e-8;

constexpr const char* unknown_effects =
    "the effect of the inputs that may move is within the model's uncertainty; identify the plant "
    "from a longer or richer record";

// Gives the rows of the gain a norm of 1, and its columns equal norms.
void equilibrate(arma::mat gain, arma::vec& outputs, arma::vec& inputs) {
  constexpr int rounds = 30;
  outputs.ones(gain.n_rows);
  inputs.ones(gain.n_cols);
  for (int round = 0; round < rounds; ++round) {
    const arma::rowvec columns = column_divisors(gain);
    gain.each_row() /= columns;
    inputs /= columns.t();
    const arma::vec rows = column_divisors(gain.t()).t();
    gain.each_col() /= rows;
    outputs %= rows;
  }
  const double common = std::exp(arma::mean(arma::log(outputs)));
  outputs /= common;
  inputs /= common;
}

// Spare inputs share the work by how well their effects are known, and so by how much these moved
// the outputs in the record. The best known ones, as many as there are outputs, take a full share.
arma::vec shares_of_work(const arma::vec& errors, uword outputs) {
  constexpr double well_known = 0.02;
  const double full = std::max(arma::vec(arma::sort(errors))[outputs - 1], well_known);
  return full / arma::clamp(errors, full, arma::datum::inf);
}

// With states of one size between the moved inputs and the outputs.
StateSpace in_loop_units(StateSpace system, const LoopPlant& plant) {
  const arma::vec scales = plant.input_scales(plant.sources);
  system.b = system.b * arma::diagmat(scales);
  system.c = arma::diagmat(1 / plant.output_scales) * system.c;
  system.d = arma::diagmat(1 / plant.output_scales) * system.d * arma::diagmat(scales);
  system = scale_states(system).system;
  const arma::mat moving = summed_by_source(system.b, plant.sources).cols(plant.moved);
  const double driven = arma::norm(moving, "fro") * plant.step / plant.rate;
  if (const double seen = arma::norm(system.c, "fro"); driven > 0 && seen > 0) {
    system.b *= std::sqrt(seen / driven);
    system.c /= std::sqrt(seen / driven);
  }
  return system;
}

uword rank_of(const Svd& svd) {
  return arma::accu(svd.s > negligible_gain);
}

arma::mat pseudo_inverse_of(const Svd& svd, uword rank) {
  return svd.v.head_cols(rank) * arma::diagmat(1 / svd.s.head(rank)) * svd.u.head_cols(rank).t();
}

}  // namespace

// At rest, (A - I) x + B u = 0. Its solutions for the moved inputs are the columns of `rests`: the
// image M(s) at s = 0, in an orthonormal basis. So integrators need no case of their own.
LoopPlant::LoopPlant(const Model& model, const ControlRequest& request)
    : step(request.step),
      weights(arma::sqrt(request.output_weights / request.output_weights.max())),
      moved(request.moved) {
  const uword m = model.system.inputs();
  const uword p = model.system.outputs();
  const auto scale_of_moved = [&] {
    return loop_scale(
        part_of({model.system, model.input_delay}, arma::regspace<arma::uvec>(0, p - 1), moved),
        step, model.origin.sample_time);
  };
  const arma::vec errors = relative_input_errors(model, moved, scale_of_moved().frequency, step);
  const arma::uvec usable = arma::find(errors * errors_of_a_known_effect < 1);
  require(!usable.is_empty(), Status::no_solution, unknown_effects);
  moved = request.moved(usable);
  const LoopScale scale = scale_of_moved();
  rate = scale.frequency * step;
  unstable = known_growth(model, scale.frequency) > 0;
  arma::vec moved_scales;
  equilibrate(scale.gain, output_scales, moved_scales);
  if (moved.n_elem > p) {
    moved_scales %= shares_of_work(errors(usable), p);
  }
  const arma::cx_mat response =
      Resolvent(model.system).transfer_matrix({scale.frequency, scale.frequency});
  input_scales = 1 / column_divisors(arma::diagmat(1 / output_scales) * arma::abs(response)).t();
  input_scales(moved) = moved_scales;

  const TappedModel taps = tapped(model);
  sources = taps.sources;
  poles = eigenvalues(taps.model.system.a);
  const DiscreteModel sampled =
      sampled_in_loop({in_loop_units(taps.model.system, *this), taps.model.input_delay}, step);
  const StateSpace& system = sampled.system;
  lags = sampled.lags;
  longest_lags.zeros(m);
  lead = lags.max();
  for (uword tap = 0; tap < lags.n_elem; ++tap) {
    longest_lags[sources[tap]] = std::max(longest_lags[sources[tap]], lags[tap]);
    lead = arma::any(moved == sources[tap]) ? std::min(lead, lags[tap]) : lead;
  }
  const uword n = order = system.order();
  const arma::mat driving = summed_by_source(system.b, sources);
  const arma::mat moving = driving.cols(moved);
  const arma::mat change = system.a - arma::eye(n, n);
  require(n > 0 && scale.gain.max() > 0, Status::no_solution,
          "the inputs that may move have no effect on the outputs");
  const Svd balance = full_svd(arma::join_rows(change, moving) / rate);
  require(rank_of(balance) == n, Status::no_solution,
          "the plant has an integrator that the inputs that may move do not reach");
  const arma::mat rests = balance.v.tail_cols(moved.n_elem);
  const arma::mat rest_inputs = rests.tail_rows(moved.n_elem);
  const arma::mat rest_outputs = system.c * rests.head_rows(n);
  const Svd reach = full_svd(rest_outputs);
  require(rank_of(reach) > 0, Status::no_solution,
          "the steady gain is zero, so no controller can hold an output at a set-point");
  const uword rank = std::min(
      rank_of(reach),
      known_steady_rank(model, moved, (1 / output_scales) * moved_scales.t(), scale.frequency));
  require(rank > 0, Status::no_solution, unknown_effects);
  doubtful = rank_of(reach) - rank;

  const arma::mat unseen = reach.v.tail_cols(moved.n_elem - rank);
  arma::mat directions = arma::eye(moved.n_elem, moved.n_elem);
  if (!unseen.is_empty()) {
    directions = full_svd(rest_inputs * unseen).u;
  }
  idle = directions.head_cols(unseen.n_cols);
  a = arma::eye(n + p, n + p);
  a.submat(0, 0, arma::size(n, n)) = system.a;
  a.submat(0, n, arma::size(n, rank)) = moving * directions.tail_cols(rank);
  b = arma::join_cols(system.b, arma::zeros(p, lags.n_elem));
  c.zeros(p, n + p);
  c.head_cols(n) = system.c;
  c.tail_cols(p - rank) = reach.u.tail_cols(p - rank);

  // Each of these has a column for each entry of (loads, u, set-points).
  const arma::mat given = arma::eye(2 * p + m, 2 * p + m);
  const arma::mat loads = given.head_rows(p);
  const arma::mat present = given.rows(p, p + m - 1);
  arma::mat measured = present;
  measured.rows(moved).zeros();
  const arma::mat push = a.submat(0, n, arma::size(n, p)) * loads + driving * measured;
  arma::mat solution = pseudo_inverse_of(balance, n) * push / -rate;
  const arma::mat weighting = arma::diagmat(weights);
  const arma::mat miss = given.tail_rows(p) - c * arma::join_cols(solution.head_rows(n), loads);
  // The rests are spanned by those that move the inputs in no idle direction, and by `unseen`. That
  // takes the idle directions to where they stand, and the former then make up for its effect.
  arma::mat along(moved.n_elem, given.n_cols);
  arma::mat free = reach.v.head_cols(rank);
  if (!unseen.is_empty()) {
    const arma::mat to_idle =
        unseen * least_squares(rest_inputs * unseen, arma::eye(moved.n_elem, moved.n_elem));
    along = to_idle * (present.rows(moved) - solution.tail_rows(moved.n_elem));
    free -= arma::mat(to_idle * rest_inputs * free);
  }
  along += arma::mat(free * pseudo_inverse_of(full_svd(weighting * rest_outputs * free), rank) *
                     weighting * (miss - rest_outputs * along));
  solution += arma::mat(rests * along);
  measured.rows(moved) = solution.tail_rows(moved.n_elem);
  target = arma::join_cols(solution.head_rows(n), measured);

  arma::mat conditions = a - arma::eye(n + p, n + p);
  conditions.tail_rows(p) = c;
  arma::mat known(n + p, m + p);
  known.submat(0, 0, arma::size(n, m)) = -driving;
  known.submat(n, m, arma::size(p, p)).eye();
  rest = solve(conditions, known);
}

}  // namespace imrep
