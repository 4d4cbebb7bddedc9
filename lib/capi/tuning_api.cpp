#include <array>

#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/handles.hpp"
#include "capi/loop_options.hpp"
#include "control/tune/tuning.hpp"

using namespace imrep;
using namespace imrep::capi;

struct imrep_tuning {
  Tuning value;
};

OptionTable imrep::capi::tune_options() {
  static constexpr std::array table{
      OptionSpec{"type", IMREP_OPTION_CHOICE, "pi|pid", "pid",
                 "Whether there may be a derivative term; one that gains under 2% is left out"},
      OptionSpec{"ms", IMREP_OPTION_REAL, "[1.05, 10]", "1.6",
                 "Bound on the peak of the sensitivity: 1.3 is cautious, and 2 is aggressive"},
      OptionSpec{"dt", IMREP_OPTION_REAL, "[0, 1e100]", "auto",
                 "The controller's sample time, or 0 for a continuous one; that of the model's "
                 "record, or 0 if it has none"},
      OptionSpec{
          "noise_gain", IMREP_OPTION_REAL, "(0, inf)", "auto",
          "Bound on |kp + kd/tf|, by which sensor noise reaches the input; that at which the "
          "record's noise moves the input by 8% of its range, and at most 20 over the "
          "plant's gain where a loop can cross over, or for PI 8"},
      OptionSpec{"input_min", IMREP_OPTION_REAL, "[-inf, inf)", "-inf",
                 "Lowest value of the input; with input_max, its range in place of the logged one"},
      OptionSpec{"input_max", IMREP_OPTION_REAL, "(-inf, inf]", "inf",
                 "Highest value of the input"},
      force_option,
  };
  return table;
}

int32_t imrep_tuning_create(const imrep_model* model, const imrep_options* options, int64_t output,
                            int64_t input, imrep_tuning** tuning) {
  return guarded(__func__, [&] {
    create(tuning, "tuning", [&] {
      const Model& value = required(model, "model").value;
      const OptionSet set = options_for(options, "tune");
      require(set.real("input_min") < set.real("input_max"), Status::invalid_option,
              "input_min must be below input_max");
      return tune(value, {.output = checked_index(output, "output", value.system.outputs()),
                          .input = checked_index(input, "input", value.system.inputs()),
                          .derivative = set.choice("type") == "pid",
                          .peak_sensitivity = set.real("ms").value_or(usual_peak_sensitivity),
                          .step = set.real("dt").value_or(value.origin.sample_time),
                          .noise_gain = set.real("noise_gain"),
                          .input_min = set.real("input_min").value_or(0),
                          .input_max = set.real("input_max").value_or(0),
                          .force = set.enabled("force") == true});
    });
  });
}

void imrep_tuning_destroy(imrep_tuning* tuning) {
  delete tuning;
}

int32_t imrep_tuning_sizes(const imrep_tuning* tuning, int64_t* samples, int64_t* frequencies) {
  return guarded(__func__, [&] {
    const Tuning& value = required(tuning, "tuning").value;
    store(samples, value.responses.n_rows);
    store(frequencies, value.sensitivities.n_rows);
  });
}

int32_t imrep_tuning_gains(const imrep_tuning* tuning, double* kp, double* ki, double* kd,
                           double* tf, double* setpoint_weight, double* dt) {
  return guarded(__func__, [&] {
    const Tuning& value = required(tuning, "tuning").value;
    store(kp, value.pid.kp);
    store(ki, value.pid.ki);
    store(kd, value.pid.kd);
    store(tf, value.pid.tf);
    store(setpoint_weight, value.setpoint_weight);
    store(dt, value.step);
  });
}

int32_t imrep_tuning_summary(const imrep_tuning* tuning, double* ms, double* worst_ms,
                             double* gain_margin, double* lower_gain_margin, double* phase_margin,
                             double* crossover, double* delay_margin, double* load_error) {
  return guarded(__func__, [&] {
    const Tuning& value = required(tuning, "tuning").value;
    store(ms, value.margins.peak_sensitivity);
    store(worst_ms, value.margins.worst_peak_sensitivity);
    store(gain_margin, value.margins.gain_margin);
    store(lower_gain_margin, value.margins.lower_gain_margin);
    store(phase_margin, value.margins.phase_margin);
    store(crossover, value.margins.crossover);
    store(delay_margin, value.margins.delay_margin);
    store(load_error, value.load_error);
  });
}

int32_t imrep_tuning_responses(const imrep_tuning* tuning, double* t, double* u, int64_t ldu,
                               double* y, int64_t ldy) {
  return guarded(__func__, [&] {
    const arma::mat& table = required(tuning, "tuning").value.responses;
    check_target(y, ldy, table.n_rows, "y");
    write_matrix(table.cols(1, 2), u, ldu, "u");
    write_matrix(table.cols(3, 4), y, ldy, "y");
    write_vector(table.col(0), t);
  });
}

int32_t imrep_tuning_sensitivity(const imrep_tuning* tuning, double* frequency, double* sensitivity,
                                 double* worst_sensitivity, double* complementary) {
  return guarded(__func__, [&] {
    const arma::mat& table = required(tuning, "tuning").value.sensitivities;
    arma::uword column = 0;
    for (double* target : {frequency, sensitivity, worst_sensitivity, complementary}) {
      write_vector(table.unsafe_col(column++), target);
    }
  });
}

int32_t imrep_tuning_warning_count(const imrep_tuning* tuning, int64_t* count) {
  return guarded(__func__, [&] { store(count, required(tuning, "tuning").value.warnings.size()); });
}

int32_t imrep_tuning_warning(const imrep_tuning* tuning, int64_t index, const char** code,
                             const char** message) {
  return guarded(__func__, [&] {
    write_warning(required(tuning, "tuning").value.warnings, index, code, message);
  });
}
