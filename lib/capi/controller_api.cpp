#include <array>
#include <cmath>

#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/handles.hpp"
#include "capi/loop_handles.hpp"
#include "capi/loop_options.hpp"
#include "capi/sample_view.hpp"

using namespace imrep;
using namespace imrep::capi;

OptionTable imrep::capi::control_options() {
  static constexpr std::array table{
      OptionSpec{"speed", IMREP_OPTION_REAL, "[0.01, 10]", "1",
                 "About the factor on the loop's bandwidth: below 1 is gentler, and above 1 is "
                 "faster and less robust"},
      OptionSpec{"input_min", IMREP_OPTION_REALS, "[-inf, inf)", "auto",
                 "Lowest value of each input that moves, or one for all; none, or for an input "
                 "with a curve the lowest that was logged"},
      OptionSpec{"input_max", IMREP_OPTION_REALS, "(-inf, inf]", "auto",
                 "Highest value of each input that moves, or one for all; likewise"},
      OptionSpec{"input_rate", IMREP_OPTION_REALS, "(0, inf]", "inf",
                 "Largest change of each input that moves in one unit of time, or one for all"},
      OptionSpec{"input_start", IMREP_OPTION_REALS, "[-1e29, 1e29]", "auto",
                 "Where each input that moves stands before the first step, or one for all; where, "
                 "by the model, it holds the first measurements"},
      OptionSpec{
          "output_min", IMREP_OPTION_REALS, "[-inf, inf)", "-inf",
          "Lowest value of each output, or one for all; it gives way where it cannot be met"},
      OptionSpec{"output_max", IMREP_OPTION_REALS, "(-inf, inf]", "inf",
                 "Highest value of each output, or one for all; likewise"},
      OptionSpec{"output_weight", IMREP_OPTION_REALS, "[1e-4, 1e4]", "1",
                 "Relative weight on the square of each output's error, in units that the inputs "
                 "move about equally"},
      OptionSpec{"preview", IMREP_OPTION_INTEGER, "[0, 1000]", "0",
                 "The most steps by which set-points are announced ahead"},
      OptionSpec{
          "stiff", IMREP_OPTION_SWITCH, "yes|no", "no",
          "Whether to yield as little to loads as the robustness allows, as following a plan "
          "needs; noise and steps of the set-points then move the inputs more"},
      force_option,
  };
  return table;
}

namespace {

arma::uvec moved_inputs(const int32_t* measured, arma::uword inputs) {
  std::vector<arma::uword> moved;
  for (arma::uword j = 0; j < inputs; ++j) {
    const int32_t entry = measured != nullptr ? measured[j] : 0;
    require(entry == 0 || entry == 1, Status::invalid_argument, "entry ", j + 1, " of measured is ",
            entry, " but must be 0 or 1");
    if (entry == 0) {
      moved.push_back(j);
    }
  }
  require(!moved.empty(), Status::invalid_argument, "every input is measured, so none can move");
  return moved;
}

void require_ordered(const arma::vec& least, const arma::vec& most, std::string_view kind,
                     const std::vector<std::string>& names) {
  for (arma::uword i = 0; i < least.n_elem; ++i) {
    require(!(least[i] > most[i]), Status::invalid_option, kind, "_min of ", names[i], " is ",
            least[i], ", above its ", kind, "_max of ", most[i]);
  }
}

ControlRequest control_request_from(const OptionSet& options, const Model& model,
                                    const int32_t* measured, double step) {
  const arma::uword p = model.system.outputs();
  ControlRequest request;
  request.step = step;
  request.speed = options.real("speed").value_or(1);
  request.preview = options.integer("preview").value_or(0);
  request.stiff = options.enabled("stiff") == true;
  request.force = options.enabled("force") == true;
  request.progress = options.progress;
  request.moved = moved_inputs(measured, model.system.inputs());
  const auto of_moved = [&](std::string_view name, arma::vec others) {
    arma::vec values = per_channel_option(options, name, request.moved.n_elem);
    if (values.is_empty()) {
      values.set_size(request.moved.n_elem);
      values.fill(arma::datum::nan);
    }
    others(request.moved) = values;
    return others;
  };
  const arma::vec endless(model.system.inputs(), arma::fill::value(arma::datum::inf));
  request.input_min = of_moved("input_min", -endless);
  request.input_max = of_moved("input_max", endless);
  request.input_rate = of_moved("input_rate", endless);
  if (options.given("input_start")) {
    request.input_start = of_moved("input_start", model.input_offset);
  }
  request.output_min = per_channel_option(options, "output_min", p);
  request.output_max = per_channel_option(options, "output_max", p);
  request.output_weights = per_channel_option(options, "output_weight", p);
  require_ordered(request.input_min, request.input_max, "input", model.input_names);
  require_ordered(request.output_min, request.output_max, "output", model.output_names);
  return request;
}

}  // namespace

int32_t imrep_controller_create(const imrep_model* model, const imrep_options* options,
                                const int32_t* measured, double dt, imrep_controller** controller) {
  return guarded(__func__, [&] {
    create(controller, "controller", [&] {
      const Model& value = required(model, "model").value;
      return Controller(value, control_request_from(options_for(options, "control"), value,
                                                    measured, checked_step(dt)));
    });
  });
}

void imrep_controller_destroy(imrep_controller* controller) {
  delete controller;
}

int32_t imrep_controller_sizes(const imrep_controller* controller, int64_t* m, int64_t* p) {
  return guarded(__func__, [&] {
    const LoopPlant& plant = required(controller, "controller").value.design().plant;
    store(m, plant.inputs());
    store(p, plant.outputs());
  });
}

int32_t imrep_controller_summary(const imrep_controller* controller, double* ms, double* worst_ms,
                                 double* horizon) {
  return guarded(__func__, [&] {
    const Controller& value = required(controller, "controller").value;
    store(ms, value.design().weights.peaks.sensitivity);
    store(worst_ms, value.design().weights.peaks.worst_sensitivity);
    store(horizon, value.reach());
  });
}

int32_t imrep_controller_step(imrep_controller* controller, const double* setpoint, const double* y,
                              const double* u_now, double* u, int32_t* flags) {
  return guarded(__func__, [&] {
    Controller& value = required(controller, "controller").value;
    device::Loop* const loop = value.loop();
    store(flags, loop_advance(loop, setpoint, y, u_now));
    if (u != nullptr) {
      std::copy_n(loop->inputs, loop->tables->inputs, u);
    }
  });
}

int32_t imrep_controller_preview(imrep_controller* controller, int64_t count,
                                 const double* setpoint, int64_t ldsetpoint) {
  return guarded(__func__, [&] {
    Controller& value = required(controller, "controller").value;
    const auto most = static_cast<int64_t>(value.design().request.preview);
    require(count >= 0 && count <= most, Status::invalid_argument, "count is ", count,
            " but must be from 0 to the option preview, which is ", most);
    if (count > 0) {
      check_target(&required(setpoint, "setpoint"), ldsetpoint, count, "setpoint");
    }
    for (int64_t k = 0; k < count * static_cast<int64_t>(value.design().plant.outputs()); ++k) {
      require(std::abs(setpoint[k % count + k / count * ldsetpoint]) < 1e30, Status::invalid_data,
              "setpoint is missing or not finite in row ", k % count + 1);
    }
    loop_announce(value.loop(), count, setpoint, 1, ldsetpoint);
  });
}

int32_t imrep_controller_feedforward(imrep_controller* controller, const double* u) {
  return guarded(__func__,
                 [&] { loop_follow(required(controller, "controller").value.loop(), u); });
}

int32_t imrep_controller_reset(imrep_controller* controller) {
  return guarded(__func__, [&] { loop_restart(required(controller, "controller").value.loop()); });
}

int32_t imrep_controller_warning_count(const imrep_controller* controller, int64_t* count) {
  return guarded(__func__,
                 [&] { store(count, required(controller, "controller").value.warnings().size()); });
}

int32_t imrep_controller_warning(const imrep_controller* controller, int64_t index,
                                 const char** code, const char** message) {
  return guarded(__func__, [&] {
    write_warning(required(controller, "controller").value.warnings(), index, code, message);
  });
}
