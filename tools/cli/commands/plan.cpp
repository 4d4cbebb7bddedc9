#include <algorithm>

#include "commands.hpp"
#include "console.hpp"
#include "io/write/csv_writer.hpp"
#include "library.hpp"
#include "model_columns.hpp"

namespace imrep::cli {
namespace {

using Plan = Handle<imrep_plan, imrep_plan_destroy>;

void print_plan(const Plan& plan, const Model& model, const Matrix& inputs,
                void (*say)(std::string_view)) {
  double duration = 0;
  double cost = 0;
  std::int32_t hold = 0;
  check(imrep_plan_summary(plan, &duration, &hold, &cost, nullptr));
  say(text("duration ", to_text(duration, 10), " in ", counted(inputs.rows, "sample"),
           hold == IMREP_HOLD_ZOH ? ", each held until the next" : ", joined by straight lines"));
  say(text("cost ", cost));
  const std::vector<std::string> names = input_names(model);
  for (std::int64_t j = 0; j < inputs.columns; ++j) {
    const auto [least, most] =
        std::minmax_element(inputs.column(j), inputs.column(j) + inputs.rows);
    say(text(printable(names[j]), " stays between ", *least, " and ", *most, ", and ends at ",
             inputs(inputs.rows - 1, j)));
  }
}

}  // namespace

void run_plan(Arguments& arguments) {
  std::string model_path;
  std::string path;
  std::vector<double> from;
  std::vector<double> state;
  std::vector<double> to;
  std::optional<double> duration;
  double dt = 0;
  bool with_states = false;
  const Options options = make_options("plan");
  arguments.input("MODEL", model_path, "A model file");
  arguments.output("-o,--output", path, "The CSV file to write: t, inputs, outputs");
  arguments.option("--from", "Y,...", &from,
                   "The outputs at which the plant rests now [the model's operating point]");
  arguments.option("--state", "X,...", &state,
                   "Start in this state instead; --from then says only where the inputs stood");
  arguments.option("--to", "Y,...", &to, "The outputs at which it shall rest", Presence::required);
  arguments.option("--duration", "S", &duration,
                   "The time for the move, dead time included [the shortest within the limits]");
  arguments.option("--dt", "S", &dt, "The time between samples", Presence::required);
  arguments.flag("--states", with_states, "Add a column for each state");
  arguments.library_options(options);
  arguments.parse();
  require_positive(dt, "--dt");
  require_positive(duration.value_or(1), "--duration");
  if (!duration && !arguments.given("--input-min") && !arguments.given("--input-max")) {
    misuse("give --duration, or --input-min and --input-max for the shortest move within them");
  }

  const Model model = load_model(model_path);
  const ModelSizes sizes(model);
  const double* start = counted_values(from, "--from", sizes.outputs, "output");
  const double* start_state = counted_values(state, "--state", sizes.states, "state");
  const double* target = counted_values(to, "--to", sizes.outputs, "output");
  print_model_warnings(model);
  Plan plan;
  check(imrep_plan_create(model, options, start, start_state, target, duration.value_or(0), dt,
                          plan.out()));
  print_warnings(warnings_of(plan.get(), imrep_plan_warning_count, imrep_plan_warning));

  std::int64_t samples = 0;
  check(imrep_plan_sizes(plan, &samples, nullptr, nullptr, nullptr));
  Matrix inputs(samples, sizes.inputs);
  Matrix outputs(samples, sizes.outputs);
  Matrix states(samples, with_states ? sizes.states : 0);
  check(imrep_plan_trajectory(plan, inputs.data(), samples, outputs.data(), samples,
                              with_states ? states.data() : nullptr, samples));
  const std::vector<double> times = even_times(0, dt, samples);
  CsvWriter(samples)
      .add("t", times.data())
      .add(input_names(model), inputs)
      .add(output_names(model), outputs)
      .add(numbered_names("state", states.columns), states)
      .write(path);
  print_plan(plan, model, inputs, path == "-" ? note : print);
}

}  // namespace imrep::cli
