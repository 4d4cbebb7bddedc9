#include <algorithm>
#include <cmath>
#include <iterator>

#include "base/output_file.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "io/text/units.hpp"
#include "loop/code_files.hpp"
#include "loop/curve_summary.hpp"
#include "loop/tuning_summary.hpp"
#include "model_columns.hpp"
#include "report/loop_pages.hpp"

namespace imrep::cli {
namespace {

using Tuning = Handle<imrep_tuning, imrep_tuning_destroy>;

std::int64_t channel_of_pair(const std::optional<std::string>& given,
                             const std::vector<std::string>& names, const std::string& flag) {
  if (!given && names.size() > 1) {
    misuse("a PID loop has one input and one output; choose with ", flag, " among ",
           printable(join(names)));
  }
  return given ? model_channel(*given, names, flag) : 0;
}

double noise_of_output(const Model& model, std::int64_t output) {
  const std::int64_t outputs = ModelSizes(model).outputs;
  Matrix covariance(outputs, outputs);
  check(imrep_model_disturbance(model, nullptr, nullptr, 1, nullptr, 1, nullptr, 1,
                                covariance.data(), covariance.ld()));
  return std::sqrt(covariance(output, output));
}

LoopClock clock_of_loop(const Model& model, const std::string& stated) {
  const char* own = nullptr;
  check(imrep_model_time_unit(model, &own));
  const std::string unit = stated.empty() ? own : stated;
  if (const std::optional<TimeUnit> scale = unit.empty() ? std::nullopt : time_unit(unit)) {
    return {unit, scale->numerator / scale->denominator};
  }
  return {"s", 1, true};
}

// Null where none are known.
Tuning current_gains(const Tuning& tuning) {
  Tuning current;
  if (const std::int32_t status = imrep_tuning_current(tuning, current.out());
      status != IMREP_NO_SOLUTION) {
    check(status);
  }
  return current;
}

Json tuning_json(const Tuning& tuning, const Tuning& current, const CurveSummary& curve,
                 const std::string& input, const std::string& output,
                 const std::vector<Warning>& warnings) {
  std::vector<Json> doubts;
  doubts.reserve(warnings.size());
  for (const Warning& warning : warnings) {
    doubts.push_back(Json::object({{"code", warning.code}, {"message", warning.message}}));
  }
  std::vector<Json::Field> fields = tuning_fields(tuning);
  if (current != nullptr) {
    fields.emplace_back("current", Json::object(tuning_fields(current)));
  }
  std::ranges::copy(curve.fields(), std::back_inserter(fields));
  fields.insert(fields.end(),
                {{"input", input}, {"output", output}, {"warnings", Json::array(doubts)}});
  return Json::object(fields);
}

}  // namespace

void run_tune(Arguments& arguments) {
  std::string model_path;
  std::string page_path;
  std::optional<std::string> input_name;
  std::optional<std::string> output_name;
  std::string unit;
  bool json = false;
  const Options options = make_options("tune");
  arguments.input("MODEL", model_path, "A model file");
  arguments.option("--input", "NAME", &input_name,
                   "The input to move, by name or number, if the model has several");
  arguments.option("--output", "NAME", &output_name, "The output to hold, likewise");
  arguments.library_options(options);
  arguments.choice("--time-unit", "ms|s|min|h", unit,
                   "What the model's time is in, where its record did not say");
  arguments.flag("--json", json, "Print the result as JSON");
  arguments.output("--report", page_path, "Also write the loop's responses as an HTML page",
                   Presence::optional);
  CodeFiles code(arguments, "Also write the controller as NAME.c and NAME.h, or as NAME.st");
  arguments.parse();
  code.check_usage(arguments);
  if (json && page_path == "-") {
    misuse("--json and --report - cannot share the standard output");
  }

  const Model model = load_model(model_path);
  const std::vector<std::string> inputs = input_names(model);
  const std::vector<std::string> outputs = output_names(model);
  const std::int64_t input = channel_of_pair(input_name, inputs, "--input");
  const std::int64_t output = channel_of_pair(output_name, outputs, "--output");
  print_model_warnings(model);
  Tuning tuning;
  check(imrep_tuning_create(model, options, output, input, tuning.out()));
  const std::vector<Warning> warnings =
      warnings_of(tuning.get(), imrep_tuning_warning_count, imrep_tuning_warning);
  print_warnings(warnings);

  const Tuning current = current_gains(tuning);
  const LoopClock clock = clock_of_loop(model, unit);
  const CurveSummary curve(model, options, output, input, tuning);
  TextRows rows = tuning_rows(tuning, clock, noise_of_output(model, output));
  std::ranges::copy(curve.rows(printable(inputs[input]), clock), std::back_inserter(rows));
  const TextRows forms = form_rows(tuning, clock);
  const TextRows comparison =
      current != nullptr ? comparison_rows(current, tuning, clock) : TextRows();
  double kd = 0;
  check(imrep_tuning_gains(tuning, nullptr, nullptr, &kd, nullptr, nullptr, nullptr));
  const std::string title = text(kd != 0 ? "PID" : "PI", " control of ", printable(outputs[output]),
                                 " by ", printable(inputs[input]));
  std::optional<OutputFile> page;
  if (!page_path.empty()) {
    page.emplace(page_path).write(tuning_page(
        {title, model, warnings, rows},
        {tuning, current, forms, comparison, inputs[input], outputs[output], clock.unit}));
  }
  if (code.wanted()) {
    code.write(std::bind_front(imrep_tuning_code, tuning.get()));
  }
  if (page) {
    page->commit();
  }
  if (json) {
    print(tuning_json(tuning, current, curve, inputs[input], outputs[output], warnings).text());
  } else if (page_path != "-") {
    TextRows lines;
    for (const std::vector<std::string>& row : rows) {
      lines.push_back({row[0], row[1] + (row.size() > 2 ? "   in " + row[2] : "")});
    }
    std::string tables = aligned(lines);
    for (const TextRows& table :
         {forms, curve.inverse_rows(printable(inputs[input])), comparison}) {
      tables += table.empty() ? "" : "\n" + aligned(table);
    }
    print(text(title, "\n", tables.substr(0, tables.size() - 1)));
  }
}

}  // namespace imrep::cli
