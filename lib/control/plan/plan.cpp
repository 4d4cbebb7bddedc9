#include "control/plan/plan.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "control/plan/flat_move.hpp"
#include "control/plan/move_optimiser.hpp"
#include "control/plan/plan_warnings.hpp"
#include "control/plan/rest_point.hpp"
#include "linalg/dense.hpp"
#include "model/system/state_scaling.hpp"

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

class Planner {
 public:
  Planner(const Model& model, const PlanRequest& request)
      : model_(model),
        request_(request),
        method_(checked_method(request)),
        scaled_(scale_states(model.system)),
        units_(channel_units(model.system)),
        lowest_(given_or(request.input_min, model.system.inputs(), -arma::datum::inf)),
        highest_(given_or(request.input_max, model.system.inputs(), arma::datum::inf)) {
    for (uword j = 0; j < lowest_.n_elem; ++j) {
      require(lowest_[j] < highest_[j], Status::invalid_option, "input_min of ",
              model.input_names[j], " is ", lowest_[j], ", not below its input_max of ",
              highest_[j]);
    }
    find_ends();
  }

  Plan plan() const {
    if (request_.duration == 0) {
      return shortest_plan();
    }
    require(request_.duration / request_.step <= most_plan_steps, Status::limit_exceeded,
            "the move has ", request_.duration / request_.step, " steps, past the limit of ",
            most_plan_steps);
    require(whole_steps(request_.duration - model_.input_delay.max(), request_.step) >= 1,
            Status::no_solution, "the duration of ", request_.duration,
            " is too short: it must cover the dead time of ", model_.input_delay.max(),
            " and one step of ", request_.step);
    if (std::optional<Plan> plan = attempt(request_.duration)) {
      return std::move(*plan);
    }
    refuse_duration();
  }

 private:
  double tolerance() const { return request_.tolerance.value_or(1e-3); }
  double loosest_tolerance() const { return request_.tolerance.value_or(1e-2); }

  void find_ends() {
    const StateSpace& system = model_.system;
    const arma::vec from = request_.from.is_empty() ? model_.output_offset : request_.from;
    const auto rest_at = [&](const arma::vec& outputs) {
      return nearest_rest(system, outputs - model_.output_offset, lowest_ - model_.input_offset,
                          highest_ - model_.input_offset);
    };
    from_ = rest_at(from);
    to_ = rest_at(request_.to);
    const arma::vec start = request_.start_state.is_empty() ? from_.state : request_.start_state;
    move_ = {scaled_.system,
             model_.input_delay,
             request_.hold.value_or(model_.hold == Hold::zoh ? Hold::zoh : Hold::foh),
             (start - to_.state) / scaled_.scales,
             from_.inputs - to_.inputs,
             {}};
    move_.output_units = output_units(request_.to - from);
    check_rest(to_, request_.to, "the target");
    if (!request_.from.is_empty() || request_.start_state.is_empty() ||
        model_.input_delay.max() > 0) {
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
      const double input = rest.inputs[j] + model_.input_offset[j];
      const double rounding = 1e-12 * std::max({std::abs(input), std::abs(model_.input_offset[j]),
                                                std::abs(move_.start_inputs[j])});
      require(input >= lowest_[j] - rounding && input <= highest_[j] + rounding,
              Status::no_solution, "the input limits are impossible: to rest at ", name, ", ",
              model_.input_names[j], " must be ", to_text(input, 8), ", outside its limits [",
              lowest_[j], ", ", highest_[j], "]");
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
    const double dead_steps = -whole_steps(-model_.input_delay.max(), step);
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
    fail(Status::no_solution, "no input brings this model to rest within ", request_.duration,
         " at a step of ", request_.step, " and a tolerance of ", tolerance(),
         "; allow more time, a smaller dt or a larger tolerance");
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
      plan.inputs.col(j).clamp(lowest_[j], highest_[j]);
    }
    plan.outputs.each_row() += (to_.outputs + model_.output_offset).t();
    plan.states.each_row() %= scaled_.scales.t();
    plan.states.each_row() += to_.state.t();
    require(plan.inputs.is_finite() && plan.outputs.is_finite() && plan.states.is_finite(),
            Status::numerical_failure, "the planned move overflows");
    plan.warnings = doubts_about(plan, grid, played.inputs, request_.hold.value_or(model_.hold));
    const arma::vec reached = to_.outputs + model_.output_offset;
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
  ScaledStates scaled_;
  ChannelUnits units_;
  arma::vec lowest_;
  arma::vec highest_;
  RestPoint from_;
  RestPoint to_;
  Move move_;
};

}  // namespace

Plan plan_move(const Model& model, const PlanRequest& request) {
  return Planner(model, request).plan();
}

}  // namespace imrep
