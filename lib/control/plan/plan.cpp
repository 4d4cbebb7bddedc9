#include "control/plan/plan.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "control/input_range.hpp"
#include "control/plan/curve_inverse.hpp"
#include "control/plan/flat_move.hpp"
#include "control/plan/move_optimiser.hpp"
#include "control/plan/plan_warnings.hpp"
#include "control/plan/rest_point.hpp"
#include "control/tapped_model.hpp"
#include "linalg/dense.hpp"
#include "model/system/output_plants.hpp"
#include "model/system/state_scaling.hpp"
#include "model/system/steady_state.hpp"

namespace imrep {
namespace {

arma::vec given_or(const arma::vec& given, uword size, double fallback) {
  return given.is_empty() ? arma::vec(size, arma::fill::value(fallback)) : given;
}

std::string listed_values(const arma::vec& values) {
  std::string list;
  for (const double value : values) {
    list.append(list.empty() ? "" : ",").append(to_text(value, 8));
  }
  return list;
}

bool has_limits(const PlanRequest& request) {
  return !request.input_min.is_empty() || !request.input_max.is_empty();
}

PlanMethod checked_method(const PlanRequest& request) {
  const bool weighted = !request.input_weights.is_empty() || !request.output_weights.is_empty();
  const PlanMethod method = request.method.value_or(
      weighted || request.duration == 0 ? PlanMethod::least_cost : PlanMethod::gentle);
  require(!weighted || method == PlanMethod::least_cost, Status::invalid_option,
          "input_weight and output_weight need the method least_cost");
  require(method != PlanMethod::flat || (!has_limits(request) && request.start_state.is_empty()),
          Status::invalid_option, "the method flat takes neither input limits nor a given state");
  require(request.duration > 0 || has_limits(request), Status::invalid_argument,
          "a duration of 0 asks for the shortest move, which needs input_min or input_max");
  return method;
}

// Where an input with a curve may go, if the request sets it no limit.
enum class Reach { logged, endless };

// It plans the effects of the inputs, and inverts their curves at the end.
class Planner {
 public:
  Planner(const Model& model, const PlanRequest& request, Reach reach)
      : model_(model),
        request_(request),
        method_(checked_method(request)),
        taps_(tapped(model)),
        system_(undelayed_system(model)),
        scaled_(scale_states(taps_.model.system)),
        units_(channel_units(system_)),
        dead_time_(taps_.model.input_delay.max()) {
    set_limits(reach == Reach::logged ? arma::datum::nan : arma::datum::inf);
    find_ends();
  }

  // Nothing where the duration is too short.
  std::optional<Plan> plan_if_possible() const {
    if (request_.duration == 0) {
      return shortest_plan();
    }
    require(request_.duration / request_.step <= most_plan_steps, Status::limit_exceeded,
            "the move has ", request_.duration / request_.step, " steps, past the limit of ",
            most_plan_steps);
    require(whole_steps(request_.duration - dead_time_, request_.step) >= 1, Status::no_solution,
            "the duration of ", request_.duration, " is too short: it must cover the dead time of ",
            dead_time_, " and one step of ", request_.step);
    return attempt(request_.duration);
  }

  Plan plan() const {
    if (std::optional<Plan> plan = plan_if_possible()) {
      return std::move(*plan);
    }
    refuse_duration();
  }

 private:
  double tolerance() const { return request_.tolerance.value_or(1e-3); }
  double loosest_tolerance() const { return request_.tolerance.value_or(1e-2); }

  void set_limits(double unstated) {
    const uword m = system_.inputs();
    lowest_ = given_or(request_.input_min, m, -unstated);
    highest_ = given_or(request_.input_max, m, unstated);
    for (uword j = 0; j < m; ++j) {
      require(!(lowest_[j] >= highest_[j]), Status::invalid_option, "input_min of ",
              model_.input_names[j], " is ", lowest_[j], ", not below its input_max of ",
              highest_[j]);
      limits_.push_back(
          limits_for(curve_of(model_, j), {lowest_[j], highest_[j]}, model_.input_names[j]));
      limit_effect(j);
    }
  }

  // A rest may lie outside the logged range, which is no reason to let the whole move roam.
  void extend_limits_to(const RestPoint& rest) {
    for (uword j = 0; j < model_.curves.size(); ++j) {
      const InputCurve& curve = model_.curves[j];
      const double input = least_input_for(curve, rest.inputs[j] + model_.input_offset[j]);
      InputRange& limits = limits_[j];
      limits.least = request_.input_min.is_empty() ? std::min(limits.least, input) : limits.least;
      limits.most = request_.input_max.is_empty() ? std::max(limits.most, input) : limits.most;
      limit_effect(j);
    }
  }

  void limit_effect(uword j) {
    const InputRange effects = effects_of(curve_of(model_, j), limits_[j]);
    lowest_[j] = effects.least;
    highest_[j] = effects.most;
  }

  // The level of a flat end is known no better than the operating point. So a rest just past it,
  // as that of a motor that stands still, is taken to be on it.
  void allow_for_flat_ends(const RestPoint& rest) {
    constexpr double slack = 0.02;  // of the curve's span
    for (uword j = 0; j < model_.curves.size(); ++j) {
      const InputCurve& curve = model_.curves[j];
      const double effect = rest.inputs[j] + model_.input_offset[j];
      const double reached = effect_of(curve, least_input_for(curve, effect));
      if (!curve.empty() && reached >= lowest_[j] && reached <= highest_[j] &&
          std::abs(effect - reached) <= slack * (curve.effect.back() - curve.effect.front())) {
        lowest_[j] = std::min(lowest_[j], effect);
        highest_[j] = std::max(highest_[j], effect);
      }
    }
  }

  // The outputs of a rest, as far as the curves can deliver its effects. An integrator has none.
  arma::vec delivered_outputs(const RestPoint& rest) const {
    arma::vec outputs = rest.outputs + model_.output_offset;
    for (uword j = 0; j < model_.curves.size(); ++j) {
      const InputCurve& curve = model_.curves[j];
      const double effect = rest.inputs[j] + model_.input_offset[j];
      const arma::vec change = response_at_rest(system_).gain.col(j) *
                               (effect_of(curve, least_input_for(curve, effect)) - effect);
      if (change.is_finite()) {
        outputs += change;
      }
    }
    return outputs;
  }

  void find_ends() {
    const arma::vec from = request_.from.is_empty() ? model_.output_offset : request_.from;
    const auto rest_at = [&](const arma::vec& outputs) {
      return nearest_rest(system_, outputs - model_.output_offset, lowest_ - model_.input_offset,
                          highest_ - model_.input_offset);
    };
    from_ = rest_at(from);
    to_ = rest_at(request_.to);
    extend_limits_to(from_);
    extend_limits_to(to_);
    allow_for_flat_ends(from_);
    allow_for_flat_ends(to_);
    const arma::vec start = request_.start_state.is_empty() ? from_.state : request_.start_state;
    move_ = {scaled_.system,
             taps_.model.input_delay,
             taps_.sources,
             request_.hold.value_or(model_.hold == Hold::zoh ? Hold::zoh : Hold::foh),
             (start - to_.state) / scaled_.scales,
             from_.inputs - to_.inputs,
             {}};
    move_.output_units = output_units(request_.to - from);
    check_rest(to_, request_.to, "the target");
    if (!request_.from.is_empty() || request_.start_state.is_empty() || dead_time_ > 0) {
      check_rest(from_, from, "the start");
    }
  }

  // An output that has little or no way to go is measured against those that have.
  arma::vec output_units(const arma::vec& change) const {
    arma::vec distance = arma::abs(change);
    if (!request_.start_state.is_empty() && model_.system.order() > 0) {
      const StateSpace& system = scaled_.system;
      distance = arma::abs(system.c * move_.start_state);
      // A start that shows only later, such as a speed, shows within a time constant or the move.
      const double rate = std::max(arma::abs(eigenvalues(system.a)).max(),
                                   1 / std::max(request_.duration, 100 * request_.step));
      const arma::vec later = system.c * (exponential(system.a / rate) * move_.start_state);
      distance = arma::max(distance, arma::max(arma::abs(later), arma::abs(change)));
    }
    const double largest = arma::max(distance / units_.outputs);
    arma::vec units = units_.outputs * (largest > 0 ? largest : 1);
    for (const uword i : arma::uvec(arma::find(distance))) {
      units[i] = std::max(distance[i], 0.01 * units[i]);
    }
    return units;
  }

  void check_rest(const RestPoint& rest, const arma::vec& wanted, std::string_view name) const {
    const arma::vec outputs = rest.outputs + model_.output_offset;
    const arma::vec allowed =
        loosest_tolerance() * move_.output_units + 1e-12 * (arma::abs(wanted) + arma::abs(outputs));
    require(arma::all(arma::abs(outputs - wanted) <= allowed), Status::no_solution, name, " ",
            listed_values(wanted),
            " is unreachable: no constant input holds the outputs there, as ",
            model_.system.outputs() > model_.system.inputs()
                ? "there are more outputs than inputs"
                : "the steady gain is singular (a zero at s = 0)",
            "; the nearest rest is at ", listed_values(outputs));
    for (uword j = 0; j < lowest_.n_elem; ++j) {
      const double effect = rest.inputs[j] + model_.input_offset[j];
      const double rounding = 1e-12 * std::max({std::abs(effect), std::abs(model_.input_offset[j]),
                                                std::abs(move_.start_inputs[j])});
      if (effect >= lowest_[j] - rounding && effect <= highest_[j] + rounding) {
        continue;
      }
      const InputCurve& curve = curve_of(model_, j);
      const double input = least_input_for(curve, effect);
      const InputRange whole = effects_of(curve, {});
      require(effect >= whole.least && effect <= whole.most, Status::no_solution, name, " ",
              listed_values(wanted), " is unreachable: the curve of ", model_.input_names[j],
              " is flat beyond ", input, ", where the outputs rest at ",
              listed_values(delivered_outputs(rest)));
      fail(Status::no_solution, "the input limits are impossible: to rest at ", name, ", ",
           model_.input_names[j], " must be ", to_text(input, 8), ", outside its limits [",
           limits_[j].least, ", ", limits_[j].most, "]");
    }
  }

  MoveDemands demands(bool gentle) const {
    const arma::vec final_inputs = to_.inputs + model_.input_offset;
    const bool weighted = request_.method == PlanMethod::least_cost ||
                          !request_.input_weights.is_empty() || !request_.output_weights.is_empty();
    return {{gentle, weighted ? input_weights() : arma::vec(1 / arma::square(units_.inputs)),
             output_weights()},
            lowest_ - final_inputs,
            highest_ - final_inputs,
            tolerance(),
            gentle ? loosest_tolerance() : tolerance()};
  }

  arma::vec input_weights() const {
    return given_or(request_.input_weights, model_.system.inputs(), 1);
  }
  arma::vec output_weights() const {
    return given_or(request_.output_weights, model_.system.outputs(), 0);
  }

  std::optional<Plan> attempt(double duration) const {
    request_.progress.report(0, "planning");
    const MoveGrid grid(move_, duration, request_.step);
    std::optional<PlayedMove> played;
    if (method_ == PlanMethod::flat) {
      const arma::mat inputs = flat_inputs(model_, grid, from_, to_);
      played = {inputs, grid.play(inputs, move_.start_state)};
      require(played->outcome.miss.is_finite() && played->residual() <= tolerance(),
              Status::no_solution, "the samples of one polynomial would miss the target by ",
              to_text(100 * played->residual(), 2),
              "% of the move; use the method gentle, or a smaller dt");
      const arma::vec final_inputs = to_.inputs + model_.input_offset;
      const arma::vec rounding = 1e-9 * arma::max(arma::abs(inputs)).t();
      require(arma::all(arma::min(inputs).t() + final_inputs >= lowest_ - rounding) &&
                  arma::all(arma::max(inputs).t() + final_inputs <= highest_ + rounding),
              Status::no_solution,
              "one polynomial needs more than the curve of an input can deliver; use the method "
              "gentle, or allow more time");
    } else {
      played = optimal_move(grid, demands(method_ == PlanMethod::gentle));
    }
    // Tight limits, or very few samples, leave no room for smoothness.
    if (!played && method_ == PlanMethod::gentle && !request_.method) {
      played = optimal_move(grid, demands(false));
    }
    return played ? std::optional(finished(grid, *played, duration)) : std::nullopt;
  }

  // A move that is possible stays so with more time, by waiting at its end.
  Plan shortest_plan() const {
    const double step = request_.step;
    const double dead_steps = -whole_steps(-dead_time_, step);
    double too_few = dead_steps;
    double enough = dead_steps + 1;
    std::optional<Plan> best;
    for (; enough <= most_plan_steps / 4 && !(best = attempt(enough * step));
         enough = dead_steps + 4 * (enough - dead_steps)) {
      too_few = enough;
    }
    if (!best) {
      fail(Status::no_solution, "the input limits are impossible: no move of up to ",
           too_few * step,
           " stays within them. They are too tight for this start, or dt is too "
           "small");
    }
    while (enough - too_few > std::max(1.0, 1e-4 * enough)) {
      const double middle = std::floor((too_few + enough) / 2);
      if (std::optional<Plan> plan = attempt(middle * step)) {
        best = std::move(plan);
        enough = middle;
      } else {
        too_few = middle;
      }
    }
    return std::move(*best);
  }

  [[noreturn]] void refuse_duration() const {
    if (has_limits(request_)) {
      fail(Status::no_solution, "the input limits are impossible for a duration of ",
           request_.duration, "; the shortest move within them takes ", shortest_plan().duration);
    }
    if (arma::any(lowest_ > -arma::datum::inf) || arma::any(highest_ < arma::datum::inf)) {
      fail(Status::no_solution, "the curves of the inputs cannot deliver this move within ",
           request_.duration, "; the shortest that they can takes ", shortest_plan().duration);
    }
    fail(Status::no_solution, "no input brings this model to rest within ", request_.duration,
         " at a step of ", request_.step, " and a tolerance of ", tolerance(),
         "; allow more time, a smaller dt or a larger tolerance");
  }

  // Callers know the states of the finite model, so the move is played on that too.
  arma::mat finite_states(const PlayedMove& played, double duration) const {
    const StateSpace& finite = model_.system;
    const ScaledStates scaled = scale_states(finite);
    const StateSpace& s = scaled.system;
    const auto state_at = [&](const RestPoint& rest) -> arma::vec {
      const arma::mat conditions = arma::join_cols(s.a, s.c);
      const arma::vec sizes = column_divisors(conditions.t()).t();
      return least_squares(
          conditions.each_col() / sizes,
          arma::join_cols(-s.b * rest.inputs, rest.outputs - s.d * rest.inputs) / sizes);
    };
    Move move = move_;
    move.system = s;
    move.delays = model_.input_delay;
    move.sources = arma::regspace<arma::uvec>(0, s.inputs() - 1);
    move.start_state = state_at(from_) - state_at(to_);
    const MoveGrid grid(move, duration, request_.step);
    arma::mat states = grid.play(played.inputs, move.start_state).response.states;
    states.each_row() += state_at(to_).t();
    return states.each_row() % scaled.scales.t();
  }

  Plan finished(const MoveGrid& grid, const PlayedMove& played, double duration) const {
    Plan plan{played.inputs,
              played.outcome.response.outputs,
              played.outcome.response.states,
              duration,
              move_.hold,
              cost_of(grid, played, input_weights(), output_weights()),
              played.residual(),
              {}};
    plan.inputs.each_row() += (to_.inputs + model_.input_offset).t();
    for (uword j = 0; j < lowest_.n_elem; ++j) {
      const InputCurve& curve = curve_of(model_, j);
      plan.inputs.col(j).transform([&](double effect) { return least_input_for(curve, effect); });
      plan.inputs.col(j).clamp(limits_[j].least, limits_[j].most);
    }
    plan.outputs.each_row() += (to_.outputs + model_.output_offset).t();
    plan.states.each_row() %= scaled_.scales.t();
    plan.states.each_row() += to_.state.t();
    if (!model_.output_plants.empty()) {
      plan.states = finite_states(played, duration);
    }
    require(plan.inputs.is_finite() && plan.outputs.is_finite() && plan.states.is_finite(),
            Status::numerical_failure, "the planned move overflows");
    plan.warnings = doubts_about(plan, grid, played.inputs, request_.hold.value_or(model_.hold));
    for (uword j = 0; j < model_.curves.size(); ++j) {
      warn_beyond_log(model_.curves[j], {plan.inputs.col(j).min(), plan.inputs.col(j).max()},
                      model_.input_names[j] + " goes", plan.warnings);
    }
    const arma::vec reached = delivered_outputs(to_);
    if (const double off = arma::norm((reached - request_.to) / move_.output_units, "inf");
        off > 1e-6) {
      plan.residual += off;
      plan.warnings.push_back(
          {"nearest_rest", text("no constant input holds the target exactly, so the move ends at ",
                                listed_values(reached))});
    }
    return plan;
  }

  const Model& model_;
  const PlanRequest& request_;
  PlanMethod method_;
  TappedModel taps_;
  StateSpace system_;  // with the same states, and a column for each input
  ScaledStates scaled_;
  ChannelUnits units_;
  double dead_time_;  // the longest
  std::vector<InputRange> limits_;
  arma::vec lowest_;  // of the effects
  arma::vec highest_;
  RestPoint from_;
  RestPoint to_;
  Move move_;
};

}  // namespace

Plan plan_move(const Model& model, const PlanRequest& request) {
  // A given state, and the image, are those of the finite model.
  if (!model.output_plants.empty() &&
      (!request.start_state.is_empty() || request.method == PlanMethod::flat ||
       !output_plants_are_stabilisable(model))) {
    return plan_move(finite_part_of(model), request);
  }
  if (has_curves(model) && (request.input_min.is_empty() || request.input_max.is_empty())) {
    try {
      if (std::optional<Plan> plan = Planner(model, request, Reach::logged).plan_if_possible()) {
        return std::move(*plan);
      }
    } catch (const Error& error) {  // what is wrong beyond the logged range too is said below
      if (error.status() == Status::cancelled) {
        throw;
      }
    }
  }
  return Planner(model, request, Reach::endless).plan();
}

}  // namespace imrep
