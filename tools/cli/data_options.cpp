#include "data_options.hpp"

#include "console.hpp"
#include "io/read/record_reader.hpp"
#include "library.hpp"

namespace imrep::cli {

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
  }
  add_format_options(arguments, selection.format);
  arguments.choice("--dates", "dmy|mdy", selection.format.dates,
                   "The order in a date like 01/02/2024, if the file leaves it open");
  arguments.group("Options");
}

void add_format_options(Arguments& arguments, TextFormat& format) {
  arguments.choice("--separator", "comma|semicolon|tab|bar|space", format.separator,
                   "What stands between cells, if the file leaves it open");
  arguments.choice("--decimal", "point|comma", format.decimal,
                   "The decimal mark, if the file leaves it open");
}

Record load_record(const std::string& path, const Selection& selection) {
  RecordReader reader(path, selection);
  Record record = reader.read_all(show_reading_progress);
  print_reading(reader.reading());
  return record;
}

Record load_record(const std::string& path, Selection selection, const imrep_model* model) {
  selection.model_inputs = input_names(model);
  selection.model_outputs = output_names(model);
  return load_record(path, selection);
}

void expect_channels(Selection& selection, const Record& first) {
  selection.model_inputs = first.input_names;
  selection.model_outputs = first.output_names;
  selection.model_noun = "the first record";
}

void show_reading_progress(std::int64_t rows) {
  show_progress(text("reading: ", rows, " rows"));
}

}  // namespace imrep::cli
