#include <algorithm>
#include <cmath>

#include "commands.hpp"
#include "console.hpp"
#include "formatting.hpp"
#include "io/text/numbers.hpp"
#include "io/write/csv_writer.hpp"
#include "library.hpp"
#include "model_columns.hpp"

namespace imrep::cli {
namespace {

using Excitation = Handle<imrep_excitation, imrep_excitation_destroy>;

std::string describe_excitation(const imrep_excitation* excitation, const Matrix& u, double dt) {
  const char* description = nullptr;
  std::int64_t order = 0;
  std::int64_t tested_order = 0;
  double error = 0;
  check(imrep_excitation_summary(excitation, &description, &order, &tested_order, &error));
  return text(
      counted(u.columns, "input"), ", ", counted(u.rows, "sample"), " over ", (u.rows - 1) * dt,
      ": ", description, "\norder of excitation: ", order == tested_order ? "at least " : "", order,
      std::isnan(error)
          ? ""
          : text("\npredicted error of the frequency response: ", to_text(100 * error, 2), "%"));
}

// A designed input seeks out resonances, so the user must see what it will do to the plant.
std::string describe_output_ranges(const imrep_model* model, const Matrix& u, double dt) {
  const std::vector<std::string> names = output_names(model);
  Matrix y(u.rows, static_cast<std::int64_t>(names.size()));
  check(imrep_simulate(model, u.rows, nullptr, dt, u.data(), u.ld(), nullptr, y.data(), y.ld(),
                       nullptr, 0));
  std::string words;
  for (std::int64_t j = 0; j < y.columns; ++j) {
    const auto [low, high] = std::minmax_element(y.column(j), y.column(j) + y.rows);
    const double resolution = (*high - *low) / 100;
    words += text("\npredicted range of ", printable(names[j]), ": ", number_text(*low, resolution),
                  " to ", number_text(*high, resolution));
  }
  return words;
}

// The design needs the time scale of the plant; a signal without a model has 1,000 steps.
double default_step(const imrep_model* model, std::optional<double> duration) {
  double sample_time = 0;
  if (model != nullptr) {
    check(imrep_model_origin(model, nullptr, nullptr, nullptr, &sample_time, nullptr, nullptr,
                             nullptr));
    if (sample_time == 0 && !duration) {
      misuse("the model does not record its sample time: give --duration or --dt");
    }
  }
  // A step that was measured between stamps carries their rounding.
  return sample_time > 0 ? parse_number(to_text(sample_time, 9), '.').value_or(sample_time)
                         : duration.value_or(10) / 1000;
}

}  // namespace

void run_excite(Arguments& arguments) {
  std::string out;
  std::string model_path;
  std::optional<double> duration;
  std::optional<double> step;
  std::optional<std::int64_t> inputs;
  const Options options = make_options("excite");
  arguments.output("-o,--output", out, "The table to write: t, u1, ...");
  arguments.option("--duration", "S", &duration, "Length of the experiment; by default 1000 steps");
  arguments.option("--dt", "S", &step,
                   "Sample time; by default the model's, or a thousandth of the duration, or 0.01");
  arguments.option("--inputs", "M", &inputs, "The number of inputs; by default 1, or the model's");
  arguments.input_option("--model", model_path,
                         "A first model: design the input with the smallest predicted error");
  arguments.library_options(options);
  arguments.parse();
  follow_progress(options);

  const Model model = model_path.empty() ? Model() : load_model(model_path);
  const double dt = step ? *step : default_step(model, duration);
  const double length = duration.value_or(1000 * dt);
  require_positive(duration.value_or(1), "--duration");
  require_positive(dt, "--dt");
  require_positive(inputs.value_or(1), "--inputs");
  if (length < 2.5 * dt) {
    misuse("--duration is ", length, ", but must be at least three steps of ", dt);
  }
  Excitation excitation;
  std::vector<std::string> names;
  if (model.get() != nullptr) {
    names = input_names(model);
    if (inputs && *inputs != std::ssize(names)) {
      misuse("--inputs is ", *inputs, ", but the model has ", counted(std::ssize(names), "input"));
    }
    check(imrep_excitation_design(model, options, length, dt, excitation.out()));
  } else {
    check(imrep_excitation_create(options, inputs.value_or(1), length, dt, excitation.out()));
    for (std::int64_t j = 1; j <= inputs.value_or(1); ++j) {
      names.push_back(text("u", j));
    }
  }

  std::int64_t samples = 0;
  check(imrep_excitation_sizes(excitation, &samples, nullptr));
  Matrix u(samples, std::ssize(names));
  check(imrep_excitation_inputs(excitation, u.data(), u.ld()));
  const std::string summary = describe_excitation(excitation, u, dt) +
                              (model.get() ? describe_output_ranges(model, u, dt) : "");
  const std::vector<double> times = even_times(0, dt, samples);
  CsvWriter(samples).add("t", times.data()).add(names, u).write(out);
  (out == "-" ? note : print)(summary);
  print_warnings(
      warnings_of(excitation.get(), imrep_excitation_warning_count, imrep_excitation_warning));
}

}  // namespace imrep::cli
