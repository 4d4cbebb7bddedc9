#include <algorithm>
#include <cmath>

#include "commands.hpp"
#include "console.hpp"
#include "data_options.hpp"
#include "io/write/csv_writer.hpp"
#include "library.hpp"

namespace imrep::cli {
namespace {

using Differentiator = Handle<imrep_differentiator, imrep_differentiator_destroy>;

// y, y_d1, y_d2, ...
std::vector<std::string> jet_names(const std::string& name, std::int64_t levels,
                                   const std::vector<std::string>& taken) {
  std::vector<std::string> names{name};
  for (std::int64_t k = 1; k < levels; ++k) {
    names.push_back(text(name, "_d", k));
    if (std::find(taken.begin(), taken.end(), names.back()) != taken.end()) {
      refuse("the column ", in_quotes(names.back()), " has the name of a derivative of ",
             in_quotes(name), "; choose one of them with --columns");
    }
  }
  return names;
}

std::string describe_differentiator(const imrep_differentiator* differentiator,
                                    const std::vector<std::string>& names, bool causal) {
  double alpha = 0, beta = 0, theta = 0, window = 0, cutoff = 0, dt = 0, lag = 0, noise = 0;
  std::int64_t degree = 0;
  std::vector<double> gain(names.size());
  check(imrep_differentiator_kernel(differentiator, &alpha, &beta, &degree, &theta, &window,
                                    nullptr, &cutoff, nullptr));
  check(imrep_differentiator_taps(differentiator, nullptr, 0, &dt, &lag));
  check(imrep_differentiator_noise(differentiator, gain.data(), &noise));
  std::string words =
      text(printable(names[0]), ": window ", window, " (",
           counted(std::llround(window / dt), "step"), "), cutoff ", to_text(cutoff, 4),
           " rad per unit of time, ", causal ? text("lag ", lag) : "no lag", "\n  kernel: alpha ",
           alpha, ", beta ", beta, ", degree ", degree, ", theta ", theta);
  std::vector<std::string> gains;
  std::vector<std::string> errors;
  for (std::size_t k = 0; k < names.size(); ++k) {
    gains.push_back(to_text(gain[k], 3));
    errors.push_back(text(to_text(noise * gain[k], 2), " in ", printable(names[k])));
  }
  words += text("\n  noise gain: ", join(gains));
  if (!std::isnan(noise)) {
    words += text("\n  noise: about ", to_text(noise, 2), ", which leaves ", join(errors));
  }
  return words;
}

// No window reaches across a cut. A run that is shorter than the window has no estimates.
Matrix jets_of_runs(const imrep_differentiator* differentiator, const Record& record,
                    std::int64_t j, std::int64_t levels, const std::string& context) {
  Matrix jets(record.samples(), levels);
  std::ranges::fill(jets.values, std::nan(""));
  for (const auto& [first, end] : record.runs()) {
    const std::int32_t status =
        imrep_differentiator_apply(differentiator, end - first, record.stamps(first), record.dt,
                                   record.u.column(j) + first, jets.data() + first, jets.ld());
    if (status != IMREP_INSUFFICIENT_DATA || record.cuts.empty()) {
      check(status, context);
    }
  }
  return jets;
}

void warn_of_empty_rows(const std::string& name, const Matrix& jets, bool causal) {
  const auto empty = [](double value) { return std::isnan(value); };
  const double* begin = jets.column(jets.columns - 1);
  const double* end = begin + jets.rows;
  // A causal filter is expected to start late.
  const auto count =
      std::count_if(causal ? std::find_if_not(begin, end, empty) : begin, end, empty);
  if (count > 0) {
    warn(text(printable(name), " has no estimate in ", counted(count, "row"),
              ", where too many samples are missing"));
  }
}

}  // namespace

void run_diff(Arguments& arguments) {
  Paths data_paths;
  std::string out;
  Selection selection;
  selection.channels = Channels::signals;
  const Options options = make_options("differentiator");
  arguments.inputs("DATA", data_paths, "The signals, a column each; several files with --join");
  arguments.output("-o,--output", out,
                   "The table to write: t, then y, y_d1, ... for each signal y");
  arguments.library_options(options, {"causal"});
  bool causal = false;
  arguments.flag("--causal", causal, "Use past samples only, so that the estimates lag");
  add_data_options(arguments, selection);
  arguments.parse();
  check(imrep_options_set_integer(options, "causal", causal ? 1 : 0));

  const Record record = load_record(data_paths, selection);
  const std::vector<double> times = record.times();
  CsvWriter table(record.samples());
  table.add("t", times.data());
  std::vector<Matrix> jets(record.u.columns);
  std::vector<std::string> summaries;
  for (std::int64_t j = 0; j < record.u.columns; ++j) {
    const std::string context = text("column ", in_quotes(record.input_names[j]));
    Differentiator differentiator;
    check(imrep_differentiator_create_for(options, record.samples(), record.stamps(), record.dt,
                                          record.u.column(j), differentiator.out()),
          context);
    std::int64_t levels = 0;
    check(imrep_differentiator_sizes(differentiator, nullptr, &levels));
    jets[j] = jets_of_runs(differentiator, record, j, levels, context);
    const std::vector<std::string> names =
        jet_names(record.input_names[j], levels, record.input_names);
    table.add(names, jets[j]);
    summaries.push_back(describe_differentiator(differentiator, names, causal));
    auto warnings = warnings_of(differentiator.get(), imrep_differentiator_warning_count,
                                imrep_differentiator_warning);
    for (Warning& warning : warnings) {
      warning.message = text(context, ": ", warning.message);
    }
    print_warnings(warnings);
    warn_of_empty_rows(names[0], jets[j], causal);
  }
  table.write(out);
  (out == "-" ? note : print)(join(summaries, "\n"));
}

}  // namespace imrep::cli
