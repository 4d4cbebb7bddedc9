#include <array>

#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/handles.hpp"
#include "capi/option_set.hpp"
#include "control/plan/plan.hpp"

using namespace imrep;
using namespace imrep::capi;

struct imrep_plan {
  Plan value;
};

OptionTable imrep::capi::plan_options() {
  static constexpr std::array table{
      OptionSpec{"method", IMREP_OPTION_CHOICE, "gentle|least_cost|flat", "auto",
                 "The smoothest input, the least weighted squares, or one polynomial in the latent "
                 "signal; least_cost with weights or for the shortest move, and otherwise gentle"},
      OptionSpec{"input_weight", IMREP_OPTION_REALS, "(0, inf)", "auto",
                 "Weight on the square of each input less its final value, or one for all; 1 if "
                 "not set"},
      OptionSpec{"output_weight", IMREP_OPTION_REALS, "[0, inf)", "auto",
                 "Weight on the square of each output less its target, or one for all; 0 if not "
                 "set"},
      OptionSpec{"input_min", IMREP_OPTION_REALS, "(-inf, inf)", "auto",
                 "Lowest value of each input, or one for all"},
      OptionSpec{"input_max", IMREP_OPTION_REALS, "(-inf, inf)", "auto",
                 "Highest value of each input, or one for all"},
      OptionSpec{"tolerance", IMREP_OPTION_REAL, "[1e-10, 0.5]", "auto",
                 "Fraction of the move by which the outputs may stray after it, where an exact "
                 "rest would take much larger inputs; 0.001, or 0.01 if that makes a gentle move "
                 "ten times gentler"},
      OptionSpec{"hold", IMREP_OPTION_CHOICE, "zoh|foh", "auto",
                 "How the samples will be played; the model's hold, with foh for a spline"},
  };
  return table;
}

namespace {

PlanRequest plan_request_from(const OptionSet& options, const StateSpace& system) {
  PlanRequest request;
  if (const std::optional<std::string_view> method = options.choice("method")) {
    request.method = *method == "gentle" ? PlanMethod::gentle
                     : *method == "flat" ? PlanMethod::flat
                                         : PlanMethod::least_cost;
  }
  request.hold = hold_named(options.choice("hold").value_or(""));
  request.input_weights = per_channel_option(options, "input_weight", system.inputs());
  request.output_weights = per_channel_option(options, "output_weight", system.outputs());
  request.input_min = per_channel_option(options, "input_min", system.inputs());
  request.input_max = per_channel_option(options, "input_max", system.inputs());
  request.tolerance = options.real("tolerance");
  request.progress = options.progress;
  return request;
}

}  // namespace

int32_t imrep_plan_create(const imrep_model* model, const imrep_options* options,
                          const double* y_from, const double* x0, const double* y_to,
                          double duration, double dt, imrep_plan** plan) {
  return guarded(__func__, [&] {
    create(plan, "plan", [&] {
      const Model& value = required(model, "model").value;
      const StateSpace& system = value.system;
      PlanRequest request = plan_request_from(options_for(options, "plan"), system);
      request.from = read_vector(y_from, y_from != nullptr ? system.outputs() : 0, "y_from");
      request.start_state = read_vector(x0, x0 != nullptr ? system.order() : 0, "x0");
      request.to = read_vector(y_to, system.outputs(), "y_to");
      request.duration = duration == 0 ? 0 : checked_positive(duration, "duration");
      request.step = checked_positive(dt, "dt");
      return plan_move(value, request);
    });
  });
}

void imrep_plan_destroy(imrep_plan* plan) {
  delete plan;
}

int32_t imrep_plan_sizes(const imrep_plan* plan, int64_t* samples, int64_t* n, int64_t* m,
                         int64_t* p) {
  return guarded(__func__, [&] {
    const Plan& value = required(plan, "plan").value;
    store(samples, value.inputs.n_rows);
    store(n, value.states.n_cols);
    store(m, value.inputs.n_cols);
    store(p, value.outputs.n_cols);
  });
}

int32_t imrep_plan_trajectory(const imrep_plan* plan, double* u, int64_t ldu, double* y,
                              int64_t ldy, double* x, int64_t ldx) {
  return guarded(__func__, [&] {
    const Plan& value = required(plan, "plan").value;
    check_target(y, ldy, value.inputs.n_rows, "y");
    check_target(x, ldx, value.inputs.n_rows, "x");
    write_matrix(value.inputs, u, ldu, "u");
    write_matrix(value.outputs, y, ldy, "y");
    write_matrix(value.states, x, ldx, "x");
  });
}

int32_t imrep_plan_summary(const imrep_plan* plan, double* duration, int32_t* hold, double* cost,
                           double* residual) {
  return guarded(__func__, [&] {
    const Plan& value = required(plan, "plan").value;
    store(duration, value.duration);
    store(hold, value.hold);
    store(cost, value.cost);
    store(residual, value.residual);
  });
}

int32_t imrep_plan_warning_count(const imrep_plan* plan, int64_t* count) {
  return guarded(__func__, [&] { store(count, required(plan, "plan").value.warnings.size()); });
}

int32_t imrep_plan_warning(const imrep_plan* plan, int64_t index, const char** code,
                           const char** message) {
  return guarded(__func__, [&] {
    write_warning(required(plan, "plan").value.warnings, index, code, message);
  });
}
