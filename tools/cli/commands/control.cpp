#include <algorithm>
#include <cmath>
#include <cstdio>
#include <limits>
#include <utility>

#include "base/output_file.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "io/text/numbers.hpp"
#include "io/text/words.hpp"
#include "io/write/csv_writer.hpp"
#include "model_columns.hpp"
#include "report/loop_pages.hpp"

namespace imrep::cli {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

// False at the end of the input. It never waits for more than the line, and keeps only the start
// of an endless one.
bool read_control_line(std::string& line) {
  constexpr std::size_t longest = 1 << 22;
  line.clear();
  int byte = 0;
  while ((byte = std::getchar()) != EOF && byte != '\n') {
    if (line.size() < longest) {
      line += static_cast<char>(byte);
    }
  }
  return byte != EOF || !line.empty();
}

// Cells end at a comma or at blanks; so only commas can leave one empty.
std::vector<std::string_view> control_cells(std::string_view line) {
  std::vector<std::string_view> cells;
  line = trimmed(line.substr(line.starts_with("\xEF\xBB\xBF") ? 3 : 0));
  for (bool more = !line.empty(); more;) {
    const std::size_t end = std::min(line.find_first_of(", \t"), line.size());
    cells.push_back(line.substr(0, end));
    line = trimmed(line.substr(end));
    more = !line.empty();
    line = trimmed(line.substr(line.starts_with(',') ? 1 : 0));
  }
  return cells;
}

// A line holds the set-points, the measurements, the measured inputs, with --applied the inputs
// that were applied, and then any number of coming set-points.
class LineLoop {
 public:
  LineLoop(imrep_controller* controller, const TrialRequest& layout, bool applied, bool with_flags)
      : controller_(controller), preview_(layout.preview), with_flags_(with_flags) {
    check(imrep_controller_sizes(controller, &inputs_, &outputs_));
    for (std::int64_t j = 0; j < inputs_; ++j) {
      (layout.measured[j] != 0 ? read_ : moved_).push_back(j);
    }
    if (applied) {
      read_.insert(read_.end(), moved_.begin(), moved_.end());
    }
  }

  void run() {
    for (std::string line; read_control_line(line);) {
      ++number_;
      std::vector<double> values;
      const std::string fault = parse(line, values);
      if (!fault.empty()) {
        warn(text("line ", number_, " ", fault, "; the model stands in for it"));
        values.assign(needed(), no_value);
      }
      step(values, fault.empty());
    }
  }

 private:
  std::int64_t needed() const { return 2 * outputs_ + std::ssize(read_); }

  std::string parse(std::string_view line, std::vector<double>& values) const {
    for (const std::string_view cell : control_cells(line)) {
      const std::optional<double> value = is_missing(cell) ? no_value : parse_number(cell, '.');
      if (!value) {
        return text("has ", in_quotes(cell), ", which is not a number");
      }
      values.push_back(*value);
    }
    const std::int64_t more = std::ssize(values) - needed();
    if (more < 0 || more % outputs_ != 0 || more > preview_ * outputs_) {
      return text(
          "has ", counted(std::ssize(values), "value"), " but needs ", needed(), ": ",
          counted(outputs_, "set-point"), ", ", counted(outputs_, "measurement"),
          read_.empty() ? "" : ", " + counted(std::ssize(read_), "input"),
          preview_ == 0 ? "" : text(", and set-points for up to ", counted(preview_, "step")));
    }
    return "";
  }

  void step(const std::vector<double>& values, bool well_formed) {
    Matrix coming((std::ssize(values) - needed()) / outputs_, outputs_);
    for (std::int64_t k = 0; k < coming.rows * outputs_; ++k) {
      coming(k / outputs_, k % outputs_) = values[needed() + k];
    }
    if (imrep_controller_preview(controller_, coming.rows, coming.data(), coming.ld()) !=
        IMREP_OK) {
      warn(text("line ", number_, ": the coming ", library_message(), ", so all are left out"));
    }
    std::vector<double> present(inputs_, no_value);
    for (std::size_t k = 0; k < read_.size(); ++k) {
      present[read_[k]] = values[2 * outputs_ + k];
    }
    std::vector<double> inputs(inputs_);
    std::int32_t flags = 0;
    check(imrep_controller_step(controller_, values.data(), values.data() + outputs_,
                                present.data(), inputs.data(), &flags));
    std::vector<std::string> cells;
    cells.reserve(moved_.size() + 1);
    for (const std::int64_t j : moved_) {
      cells.push_back(exact_text(inputs[j]));
    }
    if (with_flags_) {
      cells.push_back(text(flags));
    }
    print(join(cells, " "));
    if (well_formed) {
      report(flags & ~std::exchange(last_flags_, flags));
    }
  }

  // Each condition is reported when it begins.
  void report(std::int32_t begun) const {
    for (const auto& [flag, words] :
         {std::pair{IMREP_STEP_OUTPUT_LIMIT_UNMET, "an output's limit cannot be met"},
          {IMREP_STEP_MEASUREMENT_MISSING,
           "a measurement is missing or a spike; the model stands in for it"},
          {IMREP_STEP_SETPOINT_MISSING, "a set-point is missing; the last one is kept"},
          {IMREP_STEP_UNFINISHED, "the solver ran out of iterations; the inputs are not the best"},
          {IMREP_STEP_RESTARTED, "the estimate ran away, and begins afresh"}}) {
      if ((begun & flag) != 0) {
        warn(text("line ", number_, ": ", words));
      }
    }
  }

  imrep_controller* controller_;
  std::int64_t preview_;
  bool with_flags_;
  std::int64_t inputs_ = 0;
  std::int64_t outputs_ = 0;
  std::vector<std::int64_t> moved_;
  std::vector<std::int64_t> read_;  // the inputs that a line gives
  std::int64_t number_ = 0;
  std::int32_t last_flags_ = 0;
};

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
  bool applied = false;
  bool with_flags = false;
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
  arguments.flag("--applied", applied,
                 "A line then also has the inputs that were really applied since the last one");
  arguments.flag("--flags", with_flags, "End each answer with the step's IMREP_STEP_ flags");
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
  require_positive(request.dt, "--dt");
  const bool trial = !files.plant.empty();
  for (const char* flag : {"--to", "--load", "--noise", "--duration", "--output", "--report"}) {
    if (!trial && arguments.given(flag)) {
      misuse(flag, " belongs to a trial; give --plant, which may be the model itself");
    }
  }
  for (const char* flag : {"--applied", "--flags", "--input-start"}) {
    if (trial && arguments.given(flag)) {
      misuse(flag, " has no meaning in a trial");
    }
  }
  if (!trial && model_path == "-") {
    misuse("the standard input carries the measurements, so the model must be a file");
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
  } else {
    LineLoop(controller, request, applied, with_flags).run();
  }
}

}  // namespace imrep::cli
