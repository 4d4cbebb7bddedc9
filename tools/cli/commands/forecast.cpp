#include <algorithm>
#include <cmath>

#include "commands.hpp"
#include "console.hpp"
#include "data_options.hpp"
#include "io/write/csv_writer.hpp"
#include "library.hpp"
#include "model_columns.hpp"

namespace imrep::cli {
namespace {

// Further rows, in which the inputs keep their last values.
void extend_record(Record& record, double duration) {
  constexpr double most_rows = 1e7;
  const std::int64_t known = record.samples();
  if (!record.t.empty() && known < 2) {
    refuse("a record of one row has no step by which to go on");
  }
  double duration_of_runs = 0;
  for (const auto& [first, end] : record.runs()) {
    duration_of_runs += record.t.empty() ? 0 : record.t[end - 1] - record.t[first];
  }
  const double step =
      record.t.empty() ? record.dt : duration_of_runs / (known - 1 - std::ssize(record.cuts));
  const double more = std::max(1.0, std::round(duration / step));
  if (more > most_rows) {
    misuse("--ahead asks for ", more, " rows, past the limit of ", most_rows);
  }
  const std::int64_t rows = known + static_cast<std::int64_t>(more);
  const auto longer = [&](const Matrix& signal, bool held) {
    Matrix result(rows, signal.columns);
    for (std::int64_t j = 0; j < signal.columns; ++j) {
      std::fill_n(std::copy_n(signal.column(j), known, result.column(j)), rows - known,
                  held ? signal(known - 1, j) : std::nan(""));
    }
    return result;
  };
  for (std::int64_t k = known; !record.t.empty() && k < rows; ++k) {
    record.t.push_back(record.t[known - 1] + (k - known + 1) * step);
  }
  record.u = longer(record.u, true);
  record.y = longer(record.y, false);
}

void warn_of_other_noise(const Record& record, const std::vector<double>& ratios, bool stated) {
  constexpr double like = 2;
  for (std::size_t i = 0; i < ratios.size(); ++i) {
    if (ratios[i] > like || (stated && ratios[i] < 1 / like)) {
      warn(text(printable(record.output_names[i]), " is ", to_text(ratios[i], 2),
                " times as unpredictable in this record as ",
                stated ? "the options say, so the band is of the wrong width"
                       : "the model says, so the plant may have changed; the band is widened"));
    }
  }
}

void warn_of_wild_readings(const Record& record, const Matrix& values, const Matrix& errors) {
  constexpr double wild = 30;  // standard deviations
  for (std::int64_t i = 0; i < values.columns; ++i) {
    std::int64_t count = 0;
    std::int64_t last = 0;
    for (std::int64_t k = 0; k < values.rows; ++k) {
      if (std::abs(record.y(k, i) - values(k, i)) > wild * errors(k, i)) {
        ++count;
        last = k;
      }
    }
    if (count > 0) {
      warn(text(printable(record.output_names[i]), " has ", counted(count, "reading"),
                " far from what was expected, the last of ", record.y(last, i), " in row ",
                last + 1,
                "; a spike or an impossible reading is passed over, and a jump followed"));
    }
  }
}

}  // namespace

void run_forecast(Arguments& arguments) {
  constexpr double deviations_for_95 = 1.959963984540054;
  std::string model_path;
  Paths data_paths;
  std::string path;
  std::optional<double> ahead;
  Selection selection;
  const Options options = make_options("estimate");
  arguments.input("MODEL", model_path, "A model file");
  arguments.inputs("DATA", data_paths,
                   "A record that goes on in rows with the future inputs and empty outputs");
  arguments.output("-o,--output", path,
                   "The CSV file to write: t, and for each output its value and its 95% band");
  arguments.option("--ahead", "S", &ahead,
                   "Go on for this long after DATA, with the inputs at their last values");
  arguments.library_options(options);
  add_data_options(arguments, selection);
  arguments.parse();
  require_positive(ahead.value_or(1), "--ahead");

  const Model model = load_model(model_path);
  Record record = load_record(data_paths, selection, model);
  print_model_warnings(model);
  if (ahead) {
    extend_record(record, *ahead);
  }
  std::int64_t first = 0;
  Matrix values(record.samples(), record.y.columns);
  Matrix errors(record.samples(), record.y.columns);
  std::vector<double> ratios(record.y.columns);
  check(imrep_forecast(model, options, record.samples(), record.stamps(), record.dt,
                       record.u.data(), record.u.ld(), record.y.data(), record.y.ld(), &first,
                       values.data(), values.ld(), errors.data(), errors.ld(), ratios.data()));
  if (first == record.samples()) {
    refuse("the last row has a measured output, so there is nothing to forecast; add rows with ",
           "the future inputs and empty outputs, or give --ahead");
  }
  warn_of_wild_readings(record, values, errors);
  warn_of_other_noise(record, ratios, arguments.given("--noise") || arguments.given("--drift"));

  Matrix table(record.samples() - first, 3 * values.columns);
  std::vector<std::string> names;
  for (std::int64_t i = 0; i < values.columns; ++i) {
    const std::string& name = record.output_names[i];
    names.insert(names.end(), {name, name + "_low", name + "_high"});
    for (std::int64_t k = 0; k < table.rows; ++k) {
      const double margin = deviations_for_95 * errors(first + k, i);
      table(k, 3 * i) = values(first + k, i);
      table(k, 3 * i + 1) = values(first + k, i) - margin;
      table(k, 3 * i + 2) = values(first + k, i) + margin;
    }
  }
  const std::vector<double> times = record.times();
  CsvWriter(table.rows).add("t", times.data() + first).add(names, table).write(path);
}

}  // namespace imrep::cli
