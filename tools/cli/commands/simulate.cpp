#include <cmath>

#include "commands.hpp"
#include "console.hpp"
#include "data_options.hpp"
#include "io/write/csv_writer.hpp"
#include "library.hpp"
#include "model_columns.hpp"
#include "model_curves.hpp"

namespace imrep::cli {
namespace {

// `states` has no columns unless they are wanted.
struct Simulated {
  Matrix outputs;
  Matrix states;

  double* wanted_states() { return states.columns > 0 ? states.data() : nullptr; }
};

std::vector<double> inputs_at(const Record& record, std::int64_t k) {
  std::vector<double> first;
  for (std::int64_t j = 0; j < record.u.columns; ++j) {
    first.push_back(record.u(k, j));
  }
  return first;
}

void require_known_inputs(const Record& record) {
  for (std::int64_t j = 0; j < record.u.columns; ++j) {
    for (std::int64_t k = 0; k < record.samples(); ++k) {
      if (std::isnan(record.u(k, j))) {
        refuse(printable(record.input_names[j]), " is missing at t = ", to_text(record.time(k), 12),
               ", so the response is unknown from there; --initial fit starts afresh after a gap");
      }
    }
  }
}

// Each run of chosen rows starts afresh: in `state`, or at rest if that is empty, or steady.
void simulate_runs(const Model& model, const Record& record, std::vector<double> state, bool steady,
                   Simulated& result) {
  require_known_inputs(record);
  for (const auto& [first, end] : record.runs()) {
    if (steady) {
      state.resize(ModelSizes(model).states);
      check(
          imrep_model_steady_state(model, inputs_at(record, first).data(), state.data(), nullptr));
    }
    double* states = result.wanted_states();
    check(imrep_simulate(
        model, end - first, record.stamps(first), record.dt, record.u.data() + first, record.u.ld(),
        state.empty() ? nullptr : state.data(), result.outputs.data() + first, result.outputs.ld(),
        states != nullptr ? states + first : nullptr, result.states.ld()));
  }
}

void simulate_from_fit(const Model& model, const Record& record, Simulated& result) {
  std::int32_t predictor = 0;
  check(imrep_validate(model, record.samples(), record.stamps(), record.dt, record.u.data(),
                       record.u.ld(), record.y.data(), record.y.ld(), nullptr, &predictor,
                       result.outputs.data(), result.outputs.ld(), nullptr));
  if (predictor != 0) {
    warn(
        "the model is unstable, so a free run would mean nothing; the outputs are those of a "
        "one-step predictor");
  }
  if (result.wanted_states() != nullptr) {
    check(imrep_latent_signal(model, record.samples(), record.stamps(), record.dt, record.u.data(),
                              record.u.ld(), record.y.data(), record.y.ld(), nullptr, 1,
                              result.states.data(), result.states.ld()));
  }
}

}  // namespace

void run_simulate(Arguments& arguments) {
  std::string model_path;
  Paths data_paths;
  std::string path;
  std::string initial = "rest";
  std::vector<double> state;
  bool with_states = false;
  Selection selection;
  arguments.input("MODEL", model_path, "A model file");
  arguments.inputs("DATA", data_paths, "The inputs; outputs are needed only for --initial fit");
  arguments.output("-o,--output", path, "The CSV file to write: t, inputs, outputs");
  arguments.choice("--initial", "rest|steady|fit", initial,
                   "Start at rest at the model's operating point, steady at the first inputs, or "
                   "in the state that fits the outputs of DATA best");
  arguments.option("--state", "X,...", &state, "Start in this state of the model's state space");
  arguments.flag("--states", with_states, "Add a column for each state");
  add_data_options(arguments, selection);
  arguments.parse();
  if (!state.empty() && arguments.given("--initial")) {
    misuse("--state and --initial both say where to start; give one");
  }

  const Model model = load_model(model_path);
  const ModelSizes sizes(model);
  counted_values(state, "--state", sizes.states, "state");
  selection.channels = initial == "fit" ? Channels::inputs_and_outputs : Channels::inputs;
  const Record record = load_record(data_paths, selection, model);
  print_model_warnings(model);
  warn_of_inputs_beyond_curves(model, record);
  Simulated result{Matrix(record.samples(), sizes.outputs),
                   Matrix(record.samples(), with_states ? sizes.states : 0)};
  if (initial == "fit") {
    simulate_from_fit(model, record, result);
  } else {
    simulate_runs(model, record, state, initial == "steady", result);
  }
  const std::vector<double> times = record.times();
  CsvWriter(record.samples())
      .add("t", times.data())
      .add(record.input_names, record.u)
      .add(output_names(model), result.outputs)
      .add(numbered_names("state", result.states.columns), result.states)
      .write(path);
}

}  // namespace imrep::cli
