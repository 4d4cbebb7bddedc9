#include <algorithm>
#include <charconv>
#include <cmath>

#include "commands.hpp"
#include "console.hpp"
#include "data_options.hpp"
#include "io/write/csv_writer.hpp"
#include "library.hpp"
#include "model_columns.hpp"

namespace imrep::cli {
namespace {

struct PredictArguments {
  std::string path;
  std::vector<std::string> sines;
  std::string spline_path;
  std::string latent_path;
  std::string measured_path;
  std::optional<double> duration;
  std::int64_t degree = 0;
  std::int64_t derivatives = 0;
  bool with_states = false;
  Selection selection;
};

// Room for w and x with their derivatives, and their way into a file.
class PredictedTable {
 public:
  PredictedTable(const Model& model, const PredictArguments& asked, std::vector<double> instants)
      : times(std::move(instants)), names_(input_names(model)) {
    const ModelSizes sizes(model);
    const std::vector<std::string> outputs = output_names(model);
    names_.insert(names_.end(), outputs.begin(), outputs.end());
    names_ = with_derivatives(names_, asked.derivatives);
    state_names_ = with_derivatives(numbered_names("state", asked.with_states ? sizes.states : 0),
                                    asked.derivatives);
    signals = Matrix(samples(), std::ssize(names_));
    states_ = Matrix(samples(), std::ssize(state_names_));
  }

  std::int64_t samples() const { return std::ssize(times); }
  double* states() { return state_names_.empty() ? nullptr : states_.data(); }

  void write(const std::string& path) const {
    std::int64_t rows = samples();
    for (std::int64_t j = 0; j < signals.columns; ++j) {
      while (rows > 0 && std::isnan(signals(rows - 1, j))) {
        --rows;
      }
    }
    if (rows == 0) {
      refuse("the latent signal is shorter than the model's dead time");
    }
    if (rows < samples()) {
      note(text("leaving out the last ", counted(samples() - rows, "row"),
                ": inputs lead by their dead time, and there the latent signal has ended"));
    }
    CsvWriter(rows)
        .add("t", times.data())
        .add(names_, signals)
        .add(state_names_, states_)
        .write(path);
  }

  std::vector<double> times;
  Matrix signals;

 private:
  static std::vector<std::string> with_derivatives(const std::vector<std::string>& names,
                                                   std::int64_t derivatives) {
    std::vector<std::string> all = names;
    for (std::int64_t order = 1; order <= derivatives; ++order) {
      for (const std::string& name : names) {
        all.push_back(text(name, "_d", order));
      }
    }
    return all;
  }

  std::vector<std::string> names_;
  std::vector<std::string> state_names_;
  Matrix states_;
};

std::vector<double> times_over(double start, double duration, const std::optional<double>& dt) {
  constexpr double most_steps = 1e8;
  if (!dt) {
    misuse("give --dt, the time between the rows to write");
  }
  require_positive(*dt, "--dt");
  const double steps = std::floor(duration / *dt * (1 + 1e-13));
  if (steps > most_steps) {
    refuse("that is ", steps, " steps, past the limit of ", most_steps);
  }
  return even_times(start, *dt, static_cast<std::int64_t>(steps) + 1);
}

// Amplitude, frequency, phase and channel.
std::vector<double> sine_fields(const std::string& sine, std::int64_t channels) {
  std::vector<double> fields{0, 0, 0, 1};
  const char* at = sine.data();
  const char* end = at + sine.size();
  for (std::size_t k = 0; k < fields.size(); ++k) {
    const auto [rest, error] = std::from_chars(at, end, fields[k]);
    if (error != std::errc() || !std::isfinite(fields[k]) || (rest != end && *rest != ':')) {
      break;
    }
    if (rest == end) {
      if (k > 0 && fields[3] >= 1 && fields[3] <= channels && fields[3] == std::floor(fields[3])) {
        return fields;
      }
      break;
    }
    at = rest + 1;
  }
  misuse("--sine ", in_quotes(sine),
         " is not AMPLITUDE:FREQUENCY[:PHASE[:CHANNEL]] with a channel from 1 to ", channels);
}

void predict_sines(const Model& model, const PredictArguments& asked) {
  if (!asked.duration) {
    misuse("--sine needs --duration");
  }
  require_positive(*asked.duration, "--duration");
  const std::int64_t terms = std::ssize(asked.sines);
  std::vector<double> frequencies;
  Matrix amplitudes(terms, ModelSizes(model).inputs);
  Matrix phases = amplitudes;
  for (std::int64_t i = 0; i < terms; ++i) {
    const std::vector<double> fields = sine_fields(asked.sines[i], amplitudes.columns);
    const auto channel = static_cast<std::int64_t>(fields[3]) - 1;
    amplitudes(i, channel) = fields[0];
    frequencies.push_back(fields[1]);
    phases(i, channel) = fields[2];
  }
  PredictedTable table(model, asked, times_over(0, *asked.duration, asked.selection.dt));
  check(imrep_predict_sinusoids(model, terms, frequencies.data(), amplitudes.data(), terms,
                                phases.data(), terms, table.samples(), table.times.data(), 0,
                                asked.derivatives, table.signals.data(), table.samples(),
                                table.states(), table.samples()));
  table.write(asked.path);
}

Record load_latent(const Model& model, const std::string& path, const Selection& selection) {
  Record latent = load_record(path, selection);
  if (const std::int64_t m = ModelSizes(model).inputs; latent.u.columns != m) {
    refuse("the latent signal of this model has ", counted(m, "channel"), ", but the file has ",
           latent.u.columns, " (", printable(join(latent.input_names)), "); choose with --columns");
  }
  if (!latent.cuts.empty()) {
    refuse("a latent signal must be one unbroken run of rows, but the chosen ones form ",
           latent.cuts.size() + 1);
  }
  return latent;
}

void predict_spline(const Model& model, const PredictArguments& asked) {
  Selection selection = asked.selection;
  selection.dt.reset();
  const Record points = load_latent(model, asked.spline_path, selection);
  const std::vector<double> sites = points.times();
  PredictedTable table(model, asked,
                       times_over(sites.front(), sites.back() - sites.front(), asked.selection.dt));
  check(imrep_predict_spline(model, points.samples(), sites.data(), points.u.data(), points.u.ld(),
                             asked.degree, table.samples(), table.times.data(), 0,
                             asked.derivatives, table.signals.data(), table.samples(),
                             table.states(), table.samples()));
  table.write(asked.path);
}

void predict_samples(const Model& model, const PredictArguments& asked) {
  const Record latent = load_latent(model, asked.latent_path, asked.selection);
  PredictedTable table(model, asked, latent.times());
  check(imrep_predict_samples(model, latent.samples(), latent.stamps(), latent.dt, latent.u.data(),
                              latent.u.ld(), asked.derivatives, table.signals.data(),
                              table.samples(), table.states(), table.samples()));
  table.write(asked.path);
}

void recover_latent(const Model& model, const PredictArguments& asked) {
  Selection selection = asked.selection;
  selection.channels = Channels::inputs_and_outputs;
  const Record record = load_record(asked.measured_path, selection, model);
  const ModelSizes sizes(model);
  Matrix latent(record.samples(), sizes.inputs);
  Matrix states(record.samples(), asked.with_states ? sizes.states : 0);
  check(imrep_latent_signal(model, record.samples(), record.stamps(), record.dt, record.u.data(),
                            record.u.ld(), record.y.data(), record.y.ld(), latent.data(),
                            latent.ld(), asked.with_states ? states.data() : nullptr, states.ld()));
  const std::vector<double> times = record.times();
  CsvWriter(record.samples())
      .add("t", times.data())
      .add(numbered_names("l", latent.columns), latent)
      .add(numbered_names("state", states.columns), states)
      .write(asked.path);
}

void check_predict_usage(const Arguments& arguments, const PredictArguments& asked) {
  const auto sources = {"--sine", "--spline", "--latent", "--measured"};
  if (std::count_if(sources.begin(), sources.end(),
                    [&](const char* flag) { return arguments.given(flag); }) != 1) {
    misuse("give one of --sine, --spline, --latent and --measured");
  }
  const auto refuse_flags = [&](bool applies, std::initializer_list<const char*> flags,
                                const char* reason) {
    for (const char* flag : flags) {
      if (applies && arguments.given(flag)) {
        misuse(flag, reason);
      }
    }
  };
  refuse_flags(asked.sines.empty(), {"--duration"}, " goes with --sine only");
  refuse_flags(asked.spline_path.empty(), {"--degree"}, " goes with --spline only");
  refuse_flags(!asked.measured_path.empty(), {"--derivatives"}, " does not go with --measured");
  refuse_flags(!asked.sines.empty(), {"--time", "--columns", "--inputs", "--outputs"},
               " needs a file, and --sine has none");
  constexpr std::int64_t most_derivatives = 80;
  if (asked.derivatives < 0 || asked.derivatives > most_derivatives) {
    misuse("--derivatives must be from 0 to ", most_derivatives);
  }
}

}  // namespace

void run_predict(Arguments& arguments) {
  std::string model_path;
  PredictArguments asked;
  asked.selection.channels = Channels::signals;
  arguments.input("MODEL", model_path, "A model file");
  arguments.output("-o,--output", asked.path, "The CSV file to write: t, inputs, outputs");
  arguments.option("--sine", "A:W[:PHASE[:J]],...", &asked.sines,
                   "Add A sin(W t + PHASE) to channel J of l, in radians; needs --duration, --dt");
  arguments.option("--duration", "S", &asked.duration, "How long the sinusoids run");
  arguments.input_option("--spline", asked.spline_path,
                         "Times and values of points through which l passes; needs --dt");
  arguments.option("--degree", "N", &asked.degree, "The spline's degree [enough to be smooth]");
  arguments.input_option("--latent", asked.latent_path, "Samples of l, one row for each to write");
  arguments.input_option("--measured", asked.measured_path,
                         "The reverse: write the latent signal of this record");
  arguments.option("--derivatives", "N", &asked.derivatives, "Add this many derivatives of all");
  arguments.flag("--states", asked.with_states, "Add a column for each state");
  add_data_options(arguments, asked.selection);
  arguments.parse();
  check_predict_usage(arguments, asked);

  const Model model = load_model(model_path);
  print_model_warnings(model);
  if (!asked.sines.empty()) {
    predict_sines(model, asked);
  } else if (!asked.spline_path.empty()) {
    predict_spline(model, asked);
  } else if (!asked.latent_path.empty()) {
    predict_samples(model, asked);
  } else {
    recover_latent(model, asked);
  }
}

}  // namespace imrep::cli
