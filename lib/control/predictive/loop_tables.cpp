#include "control/predictive/loop_tables.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "control/estimate/kalman_covariance.hpp"
#include "control/input_range.hpp"
#include "control/predictive/known_effects.hpp"
#include "control/record_scales.hpp"
#include "linalg/dense.hpp"

namespace imrep {
namespace {

// An unstable plant is lost for good once its input has no reserve. So these shares of the rate are
// all that a plan may count on after its first move, and that a change of the target may take.
constexpr double planned_rate = 0.7;
constexpr double target_rate = 0.5;

// Likewise, plan and target keep this share of an input's range away from its limits.
constexpr double reserved_range = 0.05;

// The limits of each signal, scaled. Behind a curve, a plan counts on the rate at the least slope.
struct ScaledLimits {
  arma::vec least;
  arma::vec most;
  arma::vec move;     // in a step
  arma::vec reserve;  // 0 for a plant that needs none
};

ScaledLimits set_signals(const Model& model, const LoopDesign& design, DeviceTables& list,
                         device::LoopTables& tables) {
  const ControlRequest& request = design.request;
  const LoopPlant& plant = design.plant;
  const uword m = plant.inputs();
  arma::uvec roles(m, arma::fill::value(uword{device::INPUT_MEASURED}));
  roles(request.moved).fill(device::INPUT_HELD);
  roles(plant.moved).fill(device::INPUT_MOVED);
  const arma::vec offsets = arma::join_cols(model.input_offset, model.output_offset);
  const arma::vec scales = arma::join_cols(plant.input_scales, plant.output_scales);
  arma::vec least = arma::join_cols(request.input_min, request.output_min);
  arma::vec most = arma::join_cols(request.input_max, request.output_max);
  list.set("inputs", tables.inputs, m);
  list.set("outputs", tables.outputs, plant.outputs());
  list.set("moves", tables.moves, plant.moved.n_elem);
  list.set("roles", tables.roles, roles);
  list.set("moved", tables.moved, plant.moved);
  list.set("offsets", tables.offsets, offsets);
  list.set("scales", tables.scales, scales);
  list.set("least", tables.least, least);
  list.set("most", tables.most, most);
  list.set("largest_move", tables.largest_move, request.input_rate * request.step);
  list.set("input_start", tables.input_start, request.input_start);
  set_curves(list, tables.curves, model.curves);

  arma::vec move = request.input_rate * request.step;
  for (uword j = 0; j < model.curves.size(); ++j) {
    const InputRange range{least[j], most[j]};
    const InputRange effects = effects_of(model.curves[j], range);
    least[j] = effects.least;
    most[j] = effects.most;
    const double slope = slopes_within(model.curves[j], range).least;
    move[j] *= slope > 0 ? slope : 1;
  }
  ScaledLimits limits{(least - offsets) / scales, (most - offsets) / scales,
                      move / plant.input_scales, arma::zeros(m)};
  for (uword j = 0; plant.unstable && j < m; ++j) {
    // A lone limit stands for a range about the operating point.
    const double range = limits.most[j] - limits.least[j];
    const double lone = 2 * std::min(std::abs(limits.least[j]), std::abs(limits.most[j]));
    limits.reserve[j] = reserved_range * (std::isfinite(range)  ? range
                                          : std::isfinite(lone) ? lone
                                                                : 0);
  }
  return limits;
}

// A model's errors are not noise, and they grow with the signals. Without a known noise, nothing
// is a surprise.
void set_sensors(const Model& model, const LoopPlant& plant, DeviceTables& list,
                 device::LoopTables& tables) {
  constexpr double noises = 5;
  constexpr double of_the_range = 0.01;
  const arma::mat ranges = logged_output_ranges(model);
  const arma::vec noise = output_noise(model);
  arma::vec doubt = arma::max(noises * noise, of_the_range * (ranges.col(1) - ranges.col(0)));
  doubt.replace(0, arma::datum::inf);
  list.set("logged_least", tables.logged_least, ranges.col(0));
  list.set("logged_most", tables.logged_most, ranges.col(1));
  list.set("noise", tables.noise, noise / plant.output_scales);
  list.set("doubt", tables.doubt, doubt / plant.output_scales);
}

void set_filter(const LoopPlant& plant, const FilterDesign& design, DeviceTables& list,
                device::FilterTables& tables) {
  const arma::mat steady_root = covariance_root(design.covariance);
  KalmanCovariance covariance(plant.c, arma::ones(plant.outputs()));
  covariance.assign(steady_root);
  arma::mat gains(plant.a.n_rows, plant.outputs());
  for (uword i = 0; i < plant.outputs(); ++i) {
    std::copy_n(covariance.measure(i), gains.n_rows, gains.colptr(i));
  }
  list.set("filter.states", tables.states, plant.a.n_rows);
  list.set("filter.inputs", tables.inputs, plant.inputs());
  list.set("filter.taps", tables.taps, plant.lags.n_elem);
  list.set("filter.outputs", tables.outputs, plant.outputs());
  list.set("filter.change", tables.change, plant.a - arma::eye(arma::size(plant.a)));
  list.set("filter.transposed", tables.transposed, plant.a.t());
  list.set("filter.driven", tables.driven, plant.b);
  list.set("filter.readout", tables.readout, plant.c.t());
  list.set("filter.rest", tables.rest, plant.rest);
  list.set("filter.noise_root", tables.noise_root, covariance_root(design.noise));
  list.set("filter.steady_root", tables.steady_root, steady_root);
  list.set("filter.steady_gains", tables.steady_gains, gains);
  list.set("filter.steady_variance", tables.steady_variance, arma::trace(design.covariance));
}

void set_prediction(const LoopDesign& design, DeviceTables& list, device::LoopTables& tables) {
  const LoopPlant& plant = design.plant;
  const uword m = plant.inputs();
  const InputHistory history(plant.longest_lags, 1);
  arma::uvec starts(m + 1);
  for (uword j = 0; j <= m; ++j) {
    starts[j] = history.index(j, 0);
  }
  list.set("holding", tables.holding,
           plant.target.submat(plant.order, plant.outputs(), arma::size(m, m + plant.outputs())));
  list.set("ahead", tables.ahead, design.ahead.from_estimate.n_rows);
  list.set("lead", tables.lead, design.ahead.lead());
  list.set("preview", tables.preview, design.request.preview);
  list.set("starts", tables.starts, starts);
  list.set("arrivals", tables.arrivals, arma::uvec(starts(plant.sources) + plant.lags));
  list.set("from_estimate", tables.from_estimate, design.ahead.from_estimate);
  list.set("from_history", tables.from_history, design.ahead.from_history);
  list.set("from_setpoints", tables.from_setpoints, design.ahead.from_setpoints);
  list.set("from_state", tables.from_state, design.horizon.from_state);
  list.set("from_preview", tables.from_preview, design.horizon.from_preview);
}

void set_rows(const LoopDesign& design, const ScaledLimits& limits, DeviceTables& list,
              device::LoopTables& tables) {
  constexpr double violation_weight = 1e4;  // beside 1 for an error of the same size
  const uword rows = design.horizon.quantities.size();
  arma::uvec signals(rows);
  arma::vec least(rows);
  arma::vec most(rows);
  arma::vec softness(rows);
  for (uword q = 0; q < rows; ++q) {
    const auto [kind, channel, step, steps] = design.horizon.quantities[q];
    if (kind == Horizon::Kind::input) {
      // The reserve grows no faster than an input on its limit can leave it.
      const double reserve =
          step == 0 ? 0
                    : std::min(limits.reserve[channel], target_rate * limits.move[channel] * step);
      signals[q] = channel;
      least[q] = limits.least[channel] + reserve;
      most[q] = limits.most[channel] - reserve;
    } else if (kind == Horizon::Kind::input_change) {
      signals[q] = limits.least.n_elem;
      most[q] = (design.plant.unstable ? planned_rate : 1) * limits.move[channel] * steps;
      least[q] = -most[q];
    } else {
      signals[q] = design.plant.inputs() + channel;
      least[q] = limits.least[signals[q]];
      most[q] = limits.most[signals[q]];
      softness[q] = 1 / (violation_weight * steps);
    }
  }
  set_programme(list, tables.programme, design.horizon.rows, softness);
  list.set("row_signals", tables.row_signals, signals);
  list.set("row_least", tables.row_least, least);
  list.set("row_most", tables.row_most, most);
}

void set_governor(const LoopDesign& design, const ScaledLimits& limits, DeviceTables& list,
                  device::LoopTables& tables) {
  constexpr double no_effect = 1e-8;  // as of an integrator's set-point on the input that holds it
  const uword m = design.plant.inputs();
  Svd effect =
      thin_svd(design.ahead.from_setpoints.rows(design.ahead.size(), design.ahead.size() + m - 1));
  effect.s.transform([](double size) { return size > no_effect ? 1 / size : 0; });
  list.set("target_least", tables.target_least, limits.least.head(m) + limits.reserve);
  list.set("target_most", tables.target_most, limits.most.head(m) - limits.reserve);
  // With several unstable modes, the states that can be held form a thin lens about the rests. So
  // the target also takes no more than a few reserves in the slowest mode's time.
  arma::vec move = target_rate * limits.move;
  const arma::cx_vec growing = design.plant.poles(arma::find(
      arma::real(design.plant.poles) * design.plant.step > negligible_growth * design.plant.rate));
  for (uword j = 0; growing.n_elem > 1 && j < m; ++j) {
    const double pace = 2 * limits.reserve[j] * arma::abs(growing).min() * design.plant.step;
    move[j] = pace > 0 ? std::min(move[j], pace) : move[j];
  }
  list.set("target_move", tables.target_move, move);
  list.set("to_setpoints", tables.to_setpoints, effect.v * arma::diagmat(effect.s) * effect.u.t());
}

}  // namespace

LoopDesign::LoopDesign(const Model& model, ControlRequest given)
    : request(std::move(given)),
      plant(model, request),
      ahead(plant),
      weights(design_robustly(model, plant, ahead, request)),
      horizon(plant, ahead, weights.regulator, request) {}

device::LoopTables loop_tables(const Model& model, const LoopDesign& design, DeviceTables& list) {
  device::LoopTables tables{};
  const ScaledLimits limits = set_signals(model, design, list, tables);
  set_sensors(model, design.plant, list, tables);
  set_filter(design.plant, design.weights.filter, list, tables.filter);
  set_prediction(design, list, tables);
  set_rows(design, limits, list, tables);
  if (design.plant.unstable) {
    set_governor(design, limits, list, tables);
  }
  return tables;
}

}  // namespace imrep
