#include "data_options.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "console.hpp"
#include "io/read/record_reader.hpp"
#include "io/read/response_reader.hpp"
#include "library.hpp"

namespace imrep::cli {

namespace {

// The file is read as signals, which become the outputs.
Selection for_outputs_alone(Selection selection) {
  if (!selection.inputs.empty() || !selection.setpoints.empty() || selection.step == 0) {
    misuse("--step must not be 0, and stands in place of --inputs and --setpoint");
  }
  selection.channels = Channels::signals;
  selection.model_inputs = selection.model_outputs = {};
  return selection;
}

void add_step_input(Record& record, const Selection& selection, Reading& reading) {
  const std::int64_t p = record.u.columns;
  const bool for_model = !selection.model_inputs.empty();
  if (p > 1 && selection.outputs.empty()) {
    refuse(reading.file, ": with --step, choose among ", join(record.input_names), " by --outputs");
  }
  if (for_model &&
      (selection.model_inputs.size() != 1 || std::ssize(selection.model_outputs) != p)) {
    refuse(reading.file, ": with --step the data have 1 input and ", counted(p, "output"),
           ", unlike ", selection.model_noun);
  }
  record.output_names = for_model ? selection.model_outputs : record.input_names;
  record.input_names = for_model ? selection.model_inputs : std::vector<std::string>{"step"};
  record.units.insert(record.units.begin(), "");
  record.y = std::exchange(record.u, Matrix(record.samples(), 1));
  std::ranges::fill(record.u.values, selection.step.value_or(0));
  reading.understood.push_back(
      text("the input is a step to ", record.u(0, 0), " at the first row"));
}

std::vector<OpenedTable> tables_of(const Paths& files, const Selection& selection) {
  if (files.size() > 1 && !selection.join) {
    misuse("this command reads one record; if the files hold its channels, give --join");
  }
  return open_tables(std::vector<InputFile>(files.begin(), files.end()), selection);
}

Record record_in(std::vector<OpenedTable> tables, const Selection& selection,
                 void (*say)(std::string_view)) {
  RecordReader reader(std::move(tables), selection.step ? for_outputs_alone(selection) : selection);
  Record record = reader.read_all(show_reading_progress);
  Reading reading = reader.reading();
  if (selection.step) {
    add_step_input(record, selection, reading);
  }
  print_reading(reading, say);
  return record;
}

}  // namespace

void add_data_options(Arguments& arguments, Selection& selection) {
  arguments.group("Reading the data (COL is a name, or a number from 1)");
  arguments.option("--time", "COL", &selection.time, "The time column [t or time]");
  arguments.option("--dt", "S", &selection.dt, "The sample time, in place of a time column");
  if (selection.channels == Channels::signals) {
    arguments.option("--columns", "COL,...", &selection.inputs, "The signals [all]");
    arguments.option("--inputs", "COL,...", &selection.inputs, "The same as --columns");
    arguments.option("--outputs", "COL,...", &selection.outputs, "Further signals");
  } else {
    arguments.option("--inputs", "COL,...", &selection.inputs, "The inputs [u, u1, u2, ...]");
    arguments.option("--outputs", "COL,...", &selection.outputs, "The outputs [y, y1, y2, ...]");
    arguments.option("--step", "SIZE", &selection.step,
                     "The input is not logged; it stepped from 0 by this much at the first row");
  }
  if (selection.reads_setpoints) {
    arguments.option(
        "--setpoint", "COL,...", &selection.setpoints,
        "The set-point of each output, or none, where a controller ran [sp, setpoint]");
  }
  arguments.option("--during", "A:B,...", &selection.during,
                   "Keep these spans of time, given by numbers, dates or clock times");
  arguments.option("--where", "COL=VALUE", &selection.where,
                   "Keep the rows with this text or number; may be repeated");
  arguments.flag("--join", selection.join,
                 "The files hold channels of one record; match them by time");
  arguments.option("--sheet", "NAME", &selection.sheet,
                   "A workbook's sheet, by name or number [the first with a table]");
  add_format_options(arguments, selection.format);
  arguments.choice("--dates", "dmy|mdy", selection.format.dates,
                   "The order in a date like 01/02/2024, if the file leaves it open");
  arguments.group("Options");
}

void add_response_options(Arguments& arguments, ResponseSelection& selection) {
  arguments.group("Reading a frequency response (a list has a column for each pair of channels)");
  arguments.option("--frequency", "COL", &selection.frequency, "The frequencies [f, freq, omega]");
  arguments.option("--real", "COL,...", &selection.real, "The real parts [re, real]");
  arguments.option("--imag", "COL,...", &selection.imaginary, "The imaginary parts [im, imag]");
  arguments.option("--gain", "COL,...", &selection.gain, "Or else the gains [gain, magnitude]");
  arguments.option("--phase", "COL,...", &selection.phase,
                   "The phases, negative for a lag [phase]");
  arguments.option("--weight", "COL,...", &selection.weight,
                   "Weights, inverse to the points' variances [weight]");
  arguments.option("--coherence", "COL,...", &selection.coherence,
                   "Or else coherences [coherence]");
  arguments.choice("--frequency-unit", "Hz|kHz|MHz|rad/s", selection.frequency_unit,
                   "The unit of the frequencies, in place of what their name says");
  arguments.choice("--gain-unit", "plain|db", selection.gain_unit, "The same for the gains");
  arguments.choice("--phase-unit", "deg|rad", selection.phase_unit, "The same for the phases");
  arguments.option("--band", "LOW:HIGH", &selection.band,
                   "Keep these frequencies, in the table's unit; either end may be left out");
  arguments.group("Options");
}

void add_format_options(Arguments& arguments, TextFormat& format) {
  arguments.choice("--separator", "comma|semicolon|tab|bar|space", format.separator,
                   "What stands between cells, if the file leaves it open");
  arguments.choice("--decimal", "point|comma", format.decimal,
                   "The decimal mark, if the file leaves it open");
}

std::vector<Paths> record_files(const Paths& paths, const Selection& selection) {
  if (selection.join) {
    return {paths};
  }
  std::vector<Paths> records;
  records.reserve(paths.size());
  for (const std::string& path : paths) {
    records.push_back({path});
  }
  return records;
}

std::string record_name(const Paths& files) {
  return printable(join(files, " + "));
}

Record load_record(const Paths& files, const Selection& selection, void (*say)(std::string_view)) {
  return record_in(tables_of(files, selection), selection, say);
}

Experiment load_experiment(const Paths& files, const Selection& selection) {
  std::vector<OpenedTable> tables = tables_of(files, selection);
  if (tables.size() > 1 || !tables.front().holds_response(selection)) {
    return record_in(std::move(tables), selection, note);
  }
  Reading reading;
  Response response = read_response(std::move(tables.front()), selection, reading);
  print_reading(reading);
  return response;
}

Experiment load_experiment(const Paths& files, Selection selection, const imrep_model* model) {
  selection.model_inputs = input_names(model);
  selection.model_outputs = output_names(model);
  Experiment experiment = load_experiment(files, selection);
  if (Record* record = std::get_if<Record>(&experiment)) {
    widen_cuts(*record);
  }
  return experiment;
}

Record load_record(const std::string& path, const Selection& selection) {
  return load_record(Paths{path}, selection);
}

Record load_record(const Paths& files, Selection selection, const imrep_model* model) {
  selection.model_inputs = input_names(model);
  selection.model_outputs = output_names(model);
  Record record = load_record(files, selection);
  if (selection.channels == Channels::inputs_and_outputs) {
    widen_cuts(record);
  }
  return record;
}

Record load_record(const std::string& path, const Selection& selection, const imrep_model* model) {
  return load_record(Paths{path}, selection, model);
}

void widen_cuts(Record& record) {
  constexpr double unbridged_steps = 4.5;
  std::vector<double> steps;
  for (const auto& [first, end] : record.runs()) {
    for (std::int64_t k = first + 1; k < end && !record.cuts.empty(); ++k) {
      steps.push_back(record.t[k] - record.t[k - 1]);
    }
  }
  if (steps.empty()) {
    return;
  }
  // Among uneven steps, a gap must be long beside the long ones, or else have a row without inputs.
  std::ranges::sort(steps);
  const double narrowest = unbridged_steps * steps[steps.size() / 2];
  const double evident = unbridged_steps * steps.back();
  for (const std::int64_t cut : record.cuts) {
    const double before = record.t[cut - 1];
    for (std::int64_t k = cut;
         k < record.samples() && record.t[k] - before < (k == cut ? evident : narrowest); ++k) {
      for (std::int64_t j = 0; j < record.u.columns; ++j) {
        record.u(k, j) = std::nan("");
      }
    }
  }
}

void expect_channels(Selection& selection, const Record& first) {
  selection.model_inputs = first.input_names;
  selection.model_outputs = first.output_names;
  selection.model_noun = "the first record";
}

void expect_channels(Selection& selection, const Response& first) {
  selection.model_inputs = first.input_names;
  selection.model_outputs = first.output_names;
  selection.model_noun = "the first response";
}

void show_reading_progress(std::int64_t rows) {
  show_progress(text("reading: ", rows, " rows"));
}

}  // namespace imrep::cli
