#include <algorithm>
#include <cmath>
#include <limits>

#include "base/output_file.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "io/text/numbers.hpp"
#include "io/text/words.hpp"
#include "io/write/csv_writer.hpp"
#include "loop/code_files.hpp"
#include "loop/line_loop.hpp"
#include "model_columns.hpp"
#include "report/loop_pages.hpp"

namespace imrep::cli {
namespace {

// The values of an option that the library has accepted, for each input.
std::vector<double> input_limits(const Arguments& arguments, const std::string& flag,
                                 const std::vector<std::int32_t>& measured, double none) {
  const std::vector<std::string> words = arguments.words_of(flag);
  std::vector<double> limits;
  limits.reserve(measured.size());
  std::size_t next = 0;
  for (const std::int32_t is_measured : measured) {
    limits.push_back(is_measured != 0 || words.empty()
                         ? none
                         : parse_number(trimmed(words[next++ % words.size()]), '.').value_or(none));
  }
  return limits;
}

void require_same_channels(const Model& model, const Model& plant) {
  for (const auto names_of : {input_names, output_names}) {
    const std::vector<std::string> ours = names_of(model);
    const std::vector<std::string> theirs = names_of(plant);
    if (ours.size() != theirs.size() ||
        (ours != theirs && std::ranges::is_permutation(ours, theirs))) {
      refuse("the plant has the channels ", printable(join(theirs)), " where the model has ",
             printable(join(ours)));
    }
  }
}

struct TrialFiles {
  std::string plant;
  std::string table;
  std::string page;
};

void try_controller(imrep_controller* controller, const Model& model, const TrialFiles& files,
                    const TrialRequest& request, std::vector<Warning> warnings) {
  const Model plant = load_model(files.plant);
  require_same_channels(model, plant);
  const Trial trial = run_trial(controller, plant, request);
  const std::vector<Warning> found = trial_warnings(trial, request);
  print_warnings(found);
  warnings.insert(warnings.end(), found.begin(), found.end());
  double ms = 0;
  double worst_ms = 0;
  double horizon = 0;
  check(imrep_controller_summary(controller, &ms, &worst_ms, &horizon));
  const TextRows facts{
      {"Sample time", to_text(request.dt)},
      {"Horizon", number_text(horizon)},
      {"Peak sensitivity",
       text(to_text(ms, 3), " on the model",
            worst_ms > ms ? text(", and ", to_text(worst_ms, 3), " if that is off") : "")}};
  std::optional<OutputFile> page;
  if (!files.page.empty()) {
    const std::string title = "Predictive control of " + join(output_names(model));
    page.emplace(files.page).write(trial_page({title, model, warnings, facts}, trial, plant));
  }
  if (!files.table.empty()) {
    std::vector<std::string> setpoint_names = output_names(plant);
    for (std::string& name : setpoint_names) {
      name += "_setpoint";
    }
    CsvWriter(trial.inputs.rows)
        .add("t", trial.times.data())
        .add(input_names(plant), trial.inputs)
        .add(output_names(plant), trial.outputs)
        .add(setpoint_names, trial.setpoints)
        .write(files.table);
  }
  if (page) {
    page->commit();
  }
  const std::string tables =
      text(aligned(facts, ""), "\n", aligned(trial_output_rows(trial, plant), ""), "\n",
           aligned(trial_input_rows(trial, plant), ""));
  (files.table == "-" || files.page == "-" ? note : print)(tables.substr(0, tables.size() - 1));
}

}  // namespace

void run_control(Arguments& arguments) {
  std::string model_path;
  TrialFiles files;
  TrialRequest request;
  std::vector<std::string> measured_names;
  std::string plan_path;
  LineExtras extras;
  const Options options = make_options("control");
  arguments.input("MODEL", model_path, "A model file");
  arguments.option("--dt", "S", &request.dt,
                   "The time between lines. Each line of the standard input has the set-points and "
                   "then the measurements, and is answered by a line of the inputs to apply",
                   Presence::required);
  arguments.library_options(options);
  arguments.option("--measured", "NAME,...", &measured_names,
                   "Inputs that the controller may not move. A line has their values after the "
                   "measurements");
  arguments.flag("--applied", extras.applied,
                 "A line then also has the inputs that were really applied since the last one");
  arguments.flag("--flags", extras.flags, "End each answer with the step's IMREP_STEP_ flags");
  arguments.input_option(
      "--follow", plan_path,
      "A trajectory from plan or predict. Its inputs are the feedforward, and its "
      "outputs stand in for the lines' set-points");
  arguments.flag("--feedforward", extras.feedforward,
                 "A line then also has the planned inputs that go with its set-points");
  CodeFiles code(arguments, "Write the controller as NAME.c and NAME.h, and end");
  arguments.group("A trial");
  arguments.input_option("--plant", files.plant,
                         "Run against this model file, in place of the standard input");
  arguments.option("--to", "Y,...", &request.to,
                   "The set-points after their step [what a tenth of the inputs' range gives]");
  arguments.option("--load", "U,...", &request.load,
                   "What is added to each input from halfway on [half of what the step took]");
  arguments.option("--noise", "X,...", &request.noise,
                   "Standard deviation of each sensor's noise [0]");
  arguments.option("--duration", "S", &request.duration, "Of the trial [three horizons]");
  arguments.output("-o,--output", files.table,
                   "The CSV file to write: t, inputs, outputs, set-points", Presence::optional);
  arguments.output("--report", files.page, "The HTML page to write", Presence::optional);
  arguments.parse();
  follow_progress(options);
  require_positive(request.dt, "--dt");
  const bool trial = !files.plant.empty();
  for (const char* flag : {"--to", "--load", "--noise", "--duration", "--output", "--report"}) {
    if (!trial && arguments.given(flag)) {
      misuse(flag, " belongs to a trial; give --plant, which may be the model itself");
    }
  }
  for (const char* flag : {"--applied", "--flags", "--feedforward", "--code", "--input-start"}) {
    if (trial && arguments.given(flag)) {
      misuse(flag, " has no meaning in a trial");
    }
  }
  code.check_usage(arguments);
  for (const char* flag : {"--to", "--preview", "--feedforward", "--code"}) {
    if (!plan_path.empty() && arguments.given(flag)) {
      misuse(flag, " does not go with --follow",
             code.wanted() ? "; give --feedforward, and the code takes a plan step by step" : "");
    }
  }
  if (!trial && !code.wanted() && (model_path == "-" || plan_path == "-")) {
    misuse("the standard input carries the measurements, so the model and the plan must be files");
  }
  if ((!plan_path.empty() || extras.feedforward) && !arguments.given("--no-stiff")) {
    check(imrep_options_set_text(options, "stiff", "yes"));
  }

  const Model model = load_model(model_path);
  const ModelSizes sizes(model);
  request.measured.resize(sizes.inputs);
  for (const std::string& name : measured_names) {
    request.measured[model_channel(name, input_names(model), "--measured")] = 1;
  }
  counted_values(request.to, "--to", sizes.outputs, "output");
  counted_values(request.noise, "--noise", sizes.outputs, "output");
  counted_values(request.load, "--load", sizes.inputs, "input");
  if (!plan_path.empty()) {
    request.plan = Trajectory(plan_path, model, request.dt);
  }
  print_model_warnings(model);
  Handle<imrep_controller, imrep_controller_destroy> controller;
  check(imrep_controller_create(model, options, request.measured.data(), request.dt,
                                controller.out()));
  const std::vector<Warning> warnings =
      warnings_of(controller.get(), imrep_controller_warning_count, imrep_controller_warning);
  print_warnings(warnings);
  for (const std::string& word : arguments.words_of("--preview")) {
    request.preview = std::llround(parse_number(trimmed(word), '.').value_or(0));
  }
  if (trial) {
    constexpr double endless = std::numeric_limits<double>::infinity();
    request.input_min = input_limits(arguments, "--input-min", request.measured, -endless);
    request.input_max = input_limits(arguments, "--input-max", request.measured, endless);
    try_controller(controller, model, files, request, warnings);
  } else if (code.wanted()) {
    code.write(std::bind_front(imrep_controller_code, controller.get()),
               text(extras.applied ? "#define IMREP_APPLIED 1\n" : "",
                    extras.feedforward ? "#define IMREP_FEEDFORWARD 1\n" : "",
                    extras.flags ? "#define IMREP_FLAGS 1\n" : ""));
  } else {
    answer_lines(controller, request, extras);
  }
}

}  // namespace imrep::cli
