#include <cmath>
#include <limits>

#include "commands.hpp"
#include "console.hpp"
#include "data_options.hpp"
#include "io/write/csv_writer.hpp"

namespace imrep::cli {
namespace {

void print_ranges(const std::vector<std::string>& names, const Matrix& values) {
  for (std::int64_t j = 0; j < values.columns; ++j) {
    double least = std::numeric_limits<double>::infinity();
    double most = -least;
    for (std::int64_t i = 0; i < values.rows; ++i) {
      least = std::min(least, values(i, j));  // in this order, a NaN is passed over
      most = std::max(most, values(i, j));
    }
    if (least <= most) {
      print(text("  ", names[j], " runs from ", least, " to ", most));
    }
  }
}

// Under these names they are found again.
std::vector<std::string> setpoint_names(const Record& record) {
  std::vector<std::string> names = record.output_names;
  for (std::string& name : names) {
    name = names.size() == 1 ? "sp" : text(name, "_sp");
  }
  return names;
}

}  // namespace

void run_inspect(Arguments& arguments) {
  Paths paths;
  std::string clean_path;
  bool signals = false;
  Selection selection;
  selection.reads_setpoints = true;
  arguments.inputs("DATA", paths, "A text table, a workbook or a .mat file; several with --join");
  arguments.output("-o,--output", clean_path, "Write what was read as plain CSV",
                   Presence::optional);
  arguments.flag("--signals", signals, "Read all signals, without telling inputs from outputs");
  add_data_options(arguments, selection);
  arguments.parse();

  selection.channels = signals ? Channels::signals : Channels::inputs_and_outputs;
  if (signals && !selection.setpoints.empty()) {
    misuse("--setpoint has no meaning with --signals");
  }
  if (!clean_path.empty()) {
    selection.reads_setpoints = !selection.setpoints.empty();
    const Record record = load_record(paths, selection);
    const std::vector<double> times = record.times();
    CsvWriter(record.samples())
        .add("t", times.data())
        .add(record.input_names, record.u)
        .add(record.output_names, record.y)
        .add(setpoint_names(record), record.setpoints)
        .write(clean_path);
    return;
  }
  for (const Paths& files : record_files(paths, selection)) {
    const Record record = load_record(files, selection, print);
    print_ranges(record.input_names, record.u);
    print_ranges(record.output_names, record.y);
    print_ranges(setpoint_names(record), record.setpoints);
  }
}

}  // namespace imrep::cli
