#include "control/predictive/controller.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "control/loop_design.hpp"
#include "linalg/matrix_vector.hpp"

namespace imrep {
namespace {

using arma::uword;

bool is_reading(const double* values, uword i) {
  return values != nullptr && std::abs(values[i]) < largest_reading;
}

const Model& trusted(const Model& model, bool force) {
  if (!force) {
    require_reliable(model);
  }
  return model;
}

}  // namespace

Controller::Controller(const Model& model, ControlRequest request)
    : request_(std::move(request)),
      input_offset_(model.input_offset),
      output_offset_(model.output_offset),
      plant_(trusted(model, request_.force), request_),
      ahead_(plant_),
      design_(design_robustly(model, plant_, ahead_, request_.speed)),
      horizon_(plant_, ahead_, design_.regulator, request_),
      filter_(plant_, design_.filter),
      history_(plant_.lags, 1),
      sensors_(plant_.outputs()),
      is_moved_(plant_.inputs()),
      inputs_(plant_.inputs()),
      outputs_(plant_.outputs()),
      setpoints_(plant_.outputs()),
      coming_(plant_.outputs(), request_.preview),
      changes_(horizon_.from_preview.n_cols),
      signals_(plant_.inputs() + 2 * plant_.outputs()),
      state_(ahead_.from_estimate.n_rows),
      unlimited_(horizon_.rows.n_rows),
      lower_(horizon_.rows.n_rows),
      upper_(horizon_.rows.n_rows) {
  for (const uword j : plant_.moved) {
    is_moved_[j] = true;
  }
  const arma::vec noise = model.disturbance.sample_time > 0
                              ? arma::vec(arma::sqrt(model.disturbance.covariance.diag()))
                              : model.origin.noise;
  for (uword i = 0; i < noise.n_elem; ++i) {
    sensors_[i].noise = noise[i] > 0 ? noise[i] / plant_.output_scales[i] : 0;
  }
  set_limits();
  solver_ = LeastDistance(horizon_.rows, softness_);
  warn_of_design(model);
  reset();
}

double Controller::scaled_input(uword j, double value) const {
  return (value - input_offset_[j]) / plant_.input_scales[j];
}

double Controller::scaled_output(uword i, double value) const {
  return (value - output_offset_[i]) / plant_.output_scales[i];
}

double Controller::within_limits(uword j, double value) const {
  return std::clamp(value, request_.input_min[j], request_.input_max[j]);
}

void Controller::set_limits() {
  constexpr double violation_weight = 1e4;  // beside 1 for an error of the same size
  for (arma::vec* list : {&least_, &most_, &softness_}) {
    list->zeros(horizon_.quantities.size());
  }
  for (uword q = 0; q < least_.n_elem; ++q) {
    const auto [kind, channel, step, steps] = horizon_.quantities[q];
    if (kind == Horizon::Kind::input) {
      least_[q] = scaled_input(channel, request_.input_min[channel]);
      most_[q] = scaled_input(channel, request_.input_max[channel]);
    } else if (kind == Horizon::Kind::input_change) {
      most_[q] =
          request_.input_rate[channel] * request_.step * steps / plant_.input_scales[channel];
      least_[q] = -most_[q];
    } else {
      least_[q] = scaled_output(channel, request_.output_min[channel]);
      most_[q] = scaled_output(channel, request_.output_max[channel]);
      softness_[q] = 1 / (violation_weight * steps);
    }
  }
}

void Controller::warn_of_design(const Model& model) {
  constexpr double fragile = 2;
  if (const LoopPeaks& peaks = design_.peaks; peaks.worst_sensitivity > fragile) {
    warnings_.push_back(
        {"fragile_loop",
         text("the loop's peak sensitivity is up to ", to_text(peaks.worst_sensitivity, 3),
              ", so a small change of the plant may make it swing; ",
              request_.speed != 1 ? "choose a speed nearer to 1"
              : peaks.sensitivity <= fragile
                  ? "identify the plant from a longer or richer record"
                  : "the plant is hard to hold with this much lag, and a shorter dt may help")});
  }
  const uword independent = plant_.moved.n_elem - plant_.idle.n_cols;
  if (independent < model.system.outputs()) {
    warnings_.push_back(
        {"too_few_inputs",
         text("the inputs can set only ", independent, " of the ", model.system.outputs(),
              " outputs freely, so the outputs settle at a compromise; output_weight shifts it")});
  }
}

void Controller::reset() {
  started_ = false;
  coming_count_ = 0;
  setpoints_.fill(arma::datum::nan);
  for (uword j = 0; j < inputs_.n_elem; ++j) {
    inputs_[j] = request_.input_start.is_empty() ? input_offset_[j] : request_.input_start[j];
  }
  solver_.forget();
}

void Controller::preview(uword count, const double* setpoints, uword ld) {
  coming_count_ = count;
  for (uword i = 0; i < coming_.n_rows; ++i) {
    for (uword k = 0; k < count; ++k) {
      const double value =
          std::clamp(setpoints[k + i * ld], request_.output_min[i], request_.output_max[i]);
      coming_.at(i, k) = scaled_output(i, value);
    }
  }
}

std::int32_t Controller::take_outputs(const double* outputs) {
  for (uword i = 0; i < outputs_.n_elem; ++i) {
    outputs_[i] = is_reading(outputs, i) ? scaled_output(i, outputs[i]) : arma::datum::nan;
  }
  return outputs_.has_nan() ? step_flag::measurement_missing : 0;
}

// A set-point beyond a limit is taken to be on it.
std::int32_t Controller::take_setpoints(const double* setpoints) {
  std::int32_t flags = 0;
  for (uword i = 0; i < setpoints_.n_elem; ++i) {
    if (is_reading(setpoints, i)) {
      setpoints_[i] = scaled_output(
          i, std::clamp(setpoints[i], request_.output_min[i], request_.output_max[i]));
    } else {
      flags = step_flag::setpoint_missing;
    }
  }
  return flags;
}

// The plant is taken to be at rest, with loads that explain what the model does not. An input that
// nobody has told is the one that, by the model, holds the outputs where they are.
void Controller::start(const double* present) {
  const uword m = inputs_.n_elem;
  const uword p = outputs_.n_elem;
  double* const signals = signals_.memptr() + p;  // after loads of zero
  signals_.zeros();
  for (uword j = 0; j < m; ++j) {
    signals[j] = scaled_input(j, inputs_[j]);
  }
  for (uword i = 0; i < p; ++i) {
    const double guess = std::isnan(setpoints_[i]) ? 0 : setpoints_[i];
    signals[m + i] = std::isnan(outputs_[i]) ? guess : outputs_[i];
    setpoints_[i] = std::isnan(setpoints_[i]) ? signals[m + i] : setpoints_[i];
    sensors_[i] = {sensors_[i].noise, 0, true, signals[m + i], signals[m + i]};
  }
  if (!started_ && request_.input_start.is_empty()) {
    set_product(plant_.target, signals_.memptr(), state_.memptr());
    for (const uword j : plant_.moved) {
      const double holding = input_offset_[j] + plant_.input_scales[j] * state_[plant_.order + j];
      inputs_[j] = is_reading(present, j) ? present[j] : within_limits(j, holding);
    }
  }
  for (uword j = 0; j < m; ++j) {
    signals[j] = scaled_input(j, inputs_[j]);
    history_.fill(j, signals[j]);
  }
  filter_.start(signals);
  solver_.forget();
  started_ = true;
}

// A reading that jumps by far more than the noise is believed only from its second step on.
std::int32_t Controller::track(const double* present) {
  constexpr double spike_in_noises = 30;
  std::int32_t flags = 0;
  for (uword j = 0; j < inputs_.n_elem; ++j) {
    if (is_moved_[j]) {
      history_.at(j, 0) = scaled_input(j, inputs_[j]);
    } else if (!is_reading(present, j)) {
      flags = step_flag::measurement_missing;
    }
    signals_[j] = history_.at(j, plant_.lags[j]);
  }
  filter_.advance(signals_.memptr());
  history_.shift();
  for (uword j = 0; j < inputs_.n_elem; ++j) {
    history_.at(j, 0) = scaled_input(j, inputs_[j]);
  }
  for (uword i = 0; i < outputs_.n_elem; ++i) {
    Sensor& sensor = sensors_[i];
    const double surprise = outputs_[i] - filter_.expected(i);
    if (std::isnan(surprise)) {
      continue;
    }
    const bool jumps = sensor.noise > 0 &&
                       std::abs(surprise - sensor.last_surprise) > spike_in_noises * sensor.noise;
    if (!std::exchange(sensor.jumping, jumps) && jumps) {
      outputs_[i] = arma::datum::nan;
      flags = step_flag::measurement_missing;
    } else {
      sensor.last_surprise = surprise;
    }
  }
  filter_.measure(outputs_);
  return flags;
}

// False where the estimate has run away.
bool Controller::predict() {
  constexpr double runaway = 1e100;
  const uword p = outputs_.n_elem;
  const double* last = coming_count_ > 0 ? coming_.colptr(coming_count_ - 1) : setpoints_.memptr();
  set_product(ahead_.from_estimate, filter_.state().memptr(), state_.memptr());
  add_product(ahead_.from_history, history_.values().memptr(), state_.memptr());
  add_product(ahead_.from_setpoints, last, state_.memptr());
  set_product(horizon_.from_state, state_.memptr(), unlimited_.memptr());
  if (coming_count_ > ahead_.lead()) {
    const uword count = (coming_count_ - ahead_.lead()) * p;
    for (uword k = 0; k < count; ++k) {
      changes_[k] = coming_[ahead_.lead() * p + k] - last[k % p];
    }
    add_product(horizon_.from_preview, nullptr, count, changes_.memptr(), unlimited_.memptr());
  }
  return inner_product(state_.memptr(), state_.memptr(), state_.n_elem) < runaway * runaway;
}

std::int32_t Controller::optimise() {
  constexpr uword changes_a_row = 4;
  for (uword q = 0; q < unlimited_.n_elem; ++q) {
    lower_[q] = least_[q] - unlimited_[q];
    upper_[q] = most_[q] - unlimited_[q];
  }
  // Where an input stands outside its limits, these prevail over its rate.
  const auto range_of = [&](uword j) {
    const double reach = request_.input_rate[j] * request_.step;
    return std::pair(within_limits(j, inputs_[j] - reach), within_limits(j, inputs_[j] + reach));
  };
  for (uword q = 0; q < plant_.moved.n_elem; ++q) {
    const auto [low, high] = range_of(plant_.moved[q]);
    lower_[q] = scaled_input(plant_.moved[q], low) - unlimited_[q];
    upper_[q] = scaled_input(plant_.moved[q], high) - unlimited_[q];
  }
  const LeastDistance::Outcome outcome =
      solver_.solve(lower_.memptr(), upper_.memptr(), changes_a_row * lower_.n_elem);
  std::int32_t flags = outcome == LeastDistance::Outcome::solved ? 0 : step_flag::unfinished;
  for (uword q = 0; q < plant_.moved.n_elem; ++q) {
    const uword j = plant_.moved[q];
    const auto [low, high] = range_of(j);
    const double wanted =
        input_offset_[j] + plant_.input_scales[j] * (unlimited_[q] + solver_.value(q));
    const double side = solver_.side(q);
    inputs_[j] = side > 0   ? low
                 : side < 0 ? high
                            : std::clamp(std::isfinite(wanted) ? wanted : inputs_[j], low, high);
    flags |= inputs_[j] == low || inputs_[j] == high ? step_flag::input_limited : 0;
  }
  return flags | (misses_output_limit() ? step_flag::output_limit_unmet : 0);
}

// A soft limit always gives a little. It is unmet where the plan, or a reading less its noise, is
// past it by a share of the range that the output and the limit have spanned.
bool Controller::misses_output_limit() {
  constexpr double noticeable = 0.01;
  constexpr double rounding = 1e-9;
  constexpr double noises = 4;
  if (softness_.back() == 0) {
    return false;
  }
  const auto slack = [&](uword i, double limit) {
    const Sensor& sensor = sensors_[i];
    return noticeable * (std::max(sensor.highest, limit) - std::min(sensor.lowest, limit)) +
           rounding * std::abs(limit);
  };
  bool missed = false;
  for (uword i = 0; i < outputs_.n_elem; ++i) {
    Sensor& sensor = sensors_[i];
    sensor.lowest = std::min({sensor.lowest, filter_.expected(i), setpoints_[i]});
    sensor.highest = std::max({sensor.highest, filter_.expected(i), setpoints_[i]});
    const double limit = std::clamp(outputs_[i], scaled_output(i, request_.output_min[i]),
                                    scaled_output(i, request_.output_max[i]));
    missed = missed || std::abs(outputs_[i] - limit) > slack(i, limit) + noises * sensor.noise;
  }
  for (uword q = softness_.n_elem; !missed && solver_.active_count() > 0 && softness_[--q] > 0;) {
    missed = solver_.violation(q) >
             slack(horizon_.quantities[q].channel, solver_.side(q) > 0 ? least_[q] : most_[q]);
  }
  return missed;
}

std::int32_t Controller::step(const double* setpoints, const double* outputs,
                              const double* present) {
  std::int32_t flags = take_outputs(outputs) | take_setpoints(setpoints);
  for (uword j = 0; j < inputs_.n_elem; ++j) {
    inputs_[j] = is_reading(present, j) ? present[j] : inputs_[j];
  }
  if (started_) {
    flags |= track(present);
  } else if (std::ranges::any_of(outputs_, [](double value) { return !std::isnan(value); })) {
    start(present);
  }
  if (started_ && !predict()) {
    start(present);
    predict();
    flags |= step_flag::restarted;
  }
  coming_count_ = 0;
  if (started_) {
    return flags | optimise();
  }
  for (const uword j : plant_.moved) {
    inputs_[j] = within_limits(j, inputs_[j]);
  }
  return flags;
}

}  // namespace imrep
