#include <algorithm>
#include <array>
#include <cmath>

#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/handles.hpp"
#include "capi/loop_handles.hpp"
#include "capi/loop_options.hpp"

using namespace imrep;
using namespace imrep::capi;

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
      OptionSpec{
          "input_min", IMREP_OPTION_REAL, "[-inf, inf)", "auto",
          "Lowest value of the input, for code, for the gain in percent of span, and for "
          "the noise's share; none, or for an input with a curve the lowest that was logged"},
      OptionSpec{"input_max", IMREP_OPTION_REAL, "(-inf, inf]", "auto",
                 "Highest value of the input; likewise"},
      OptionSpec{"level", IMREP_OPTION_REALS, "[-1e100, 1e100]", "auto",
                 "For an input with a curve: its value at which the gains must hold, or the lowest "
                 "and the highest; all that were logged within its limits"},
      OptionSpec{"inverse", IMREP_OPTION_SWITCH, "yes|no", "no",
                 "For an input with a curve: whether the controller acts through the curve's "
                 "inverse, which its code then has"},
      OptionSpec{"output_min", IMREP_OPTION_REAL, "[-inf, inf)", "-inf",
                 "Low end of the measurement's range, for the gain in percent of span"},
      OptionSpec{"output_max", IMREP_OPTION_REAL, "(-inf, inf]", "inf", "Its high end"},
      OptionSpec{"closed_loop_time", IMREP_OPTION_REAL, "(0, 1e100]", "auto",
                 "Asks for PI gains with this time constant of the closed loop, as a level needs, "
                 "in place of the least error"},
      OptionSpec{"series", IMREP_OPTION_SWITCH, "yes|no", "no",
                 "Whether the gains must have a series form, for a controller that takes no other"},
      OptionSpec{"current", IMREP_OPTION_REALS, "[-1e100, 1e100]", "auto",
                 "The present gains to compare with: kp,ki or kp,ki,kd,tf; those that were "
                 "recovered from the record, if any"},
      force_option,
  };
  return table;
}

namespace {

std::optional<Pid> current_gains_from(const OptionSet& options) {
  std::optional<std::vector<double>> values = options.reals("current");
  if (!values) {
    return std::nullopt;
  }
  require(values->size() == 2 || values->size() == 4, Status::invalid_option, "current has ",
          values->size(), " values, but needs kp,ki or kp,ki,kd,tf");
  values->resize(4);
  const Pid pid{(*values)[0], (*values)[1], (*values)[2], (*values)[3]};
  const auto [least, most] = std::minmax({pid.kp, pid.ki, pid.kd});
  require(pid.kp + pid.ki != 0 && (least >= 0 || most <= 0) && pid.tf >= 0, Status::invalid_option,
          "the gains of current must have one sign, kp or ki must not be 0, and tf must not be "
          "negative");
  return pid;
}

std::optional<InputRange> levels_from(const OptionSet& options) {
  const std::optional<std::vector<double>> values = options.reals("level");
  if (!values) {
    return std::nullopt;
  }
  require(values->size() <= 2, Status::invalid_option, "level has ", values->size(),
          " values, but needs one, or the lowest and the highest");
  return InputRange{std::ranges::min(*values), std::ranges::max(*values)};
}

// NaN for an end that is left to the library.
std::pair<double, double> stated_range(const OptionSet& options, std::string_view signal) {
  const double least = options.real(text(signal, "_min")).value_or(arma::datum::nan);
  const double most = options.real(text(signal, "_max")).value_or(arma::datum::nan);
  require(!(least >= most), Status::invalid_option, signal, "_min is ", least,
          ", but must be below ", signal, "_max, which is ", most);
  return {least, most};
}

}  // namespace

int32_t imrep_tuning_create(const imrep_model* model, const imrep_options* options, int64_t output,
                            int64_t input, imrep_tuning** tuning) {
  return guarded(__func__, [&] {
    create(tuning, "tuning", [&] {
      const Model& value = required(model, "model").value;
      const OptionSet set = options_for(options, "tune");
      const auto [input_min, input_max] = stated_range(set, "input");
      const auto [output_min, output_max] = stated_range(set, "output");
      return tune(value, {.output = checked_index(output, "output", value.system.outputs()),
                          .input = checked_index(input, "input", value.system.inputs()),
                          .derivative = set.choice("type") == "pid",
                          .peak_sensitivity = set.real("ms").value_or(usual_peak_sensitivity),
                          .step = set.real("dt").value_or(value.origin.sample_time),
                          .noise_gain = set.real("noise_gain"),
                          .limits = {input_min, input_max},
                          .levels = levels_from(set),
                          .inverse = set.enabled("inverse") == true,
                          .output_range = output_max - output_min,
                          .series = set.enabled("series") == true,
                          .closed_loop_time = set.real("closed_loop_time"),
                          .current = current_gains_from(set),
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

int32_t imrep_tuning_form(const imrep_tuning* tuning, int32_t form, double unit, double* gain,
                          double* integral, double* derivative, double* filter, double* span_gain,
                          double* band) {
  return guarded(__func__, [&] {
    const Tuning& value = required(tuning, "tuning").value;
    require(form >= IMREP_PID_PARALLEL && form <= IMREP_PID_SERIES, Status::invalid_argument,
            "form is ", form, " but must be an IMREP_PID_ number");
    checked_positive(unit, "unit");
    const Pid pid{value.pid.kp, value.pid.ki * unit, value.pid.kd / unit, value.pid.tf / unit};
    const PidTimes times = form == IMREP_PID_SERIES     ? series_form(pid)
                           : form == IMREP_PID_STANDARD ? standard_form(pid)
                                                        : PidTimes{pid.kp, pid.ki, pid.kd};
    const double in_spans = std::abs(times.gain) * value.pair.span_ratio;
    store(gain, times.gain);
    store(integral, times.integral_time);
    store(derivative, times.derivative_time);
    store(filter, pid.tf);
    store(span_gain, in_spans);
    store(band, 100 / in_spans);
  });
}

int32_t imrep_tuning_travel(const imrep_tuning* tuning, double* load_travel, double* noise_travel) {
  return guarded(__func__, [&] {
    const Tuning& value = required(tuning, "tuning").value;
    store(load_travel, value.load_travel);
    store(noise_travel, value.noise_travel);
  });
}

int32_t imrep_tuning_range(const imrep_tuning* tuning, double* lowest, double* highest,
                           double* least_slope, double* steepest_slope, int32_t* inverse) {
  return guarded(__func__, [&] {
    const TunedPair& pair = required(tuning, "tuning").value.pair;
    store(lowest, pair.held.least);
    store(highest, pair.held.most);
    store(least_slope, pair.slopes.least);
    store(steepest_slope, pair.slopes.steepest);
    store(inverse, pair.inverted ? 1 : 0);
  });
}

int32_t imrep_tuning_current(const imrep_tuning* tuning, imrep_tuning** current) {
  return guarded(__func__, [&] {
    create(current, "current", [&] {
      const Tuning& value = required(tuning, "tuning").value;
      require(value.current != nullptr, Status::no_solution,
              "no present gains are known; set the option current");
      return *value.current;
    });
  });
}

int32_t imrep_tuning_responses(const imrep_tuning* tuning, double* t, double* u, int64_t ldu,
                               double* y, int64_t ldy) {
  return guarded(__func__, [&] {
    const arma::mat& table = required(tuning, "tuning").value.responses;
    check_target(y, ldy, table.n_rows, "y");
    if (table.is_empty()) {
      return;
    }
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
