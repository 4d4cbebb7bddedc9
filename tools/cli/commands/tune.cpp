#include <cmath>
#include <numbers>

#include "base/json_text.hpp"
#include "base/output_file.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "model_columns.hpp"
#include "report/loop_pages.hpp"

namespace imrep::cli {
namespace {

struct TuningFacts {
  explicit TuningFacts(const imrep_tuning* tuning) {
    check(imrep_tuning_gains(tuning, &kp, &ki, &kd, &tf, &weight, &dt));
    check(imrep_tuning_summary(tuning, &ms, &worst_ms, &gain_margin, &lower_gain_margin,
                               &phase_margin, &crossover, &delay_margin, &load_error));
  }

  double noise_gain() const { return std::abs(kp + (kd != 0 ? kd / tf : 0)); }

  double kp = 0, ki = 0, kd = 0, tf = 0, weight = 0, dt = 0;
  double ms = 0, worst_ms = 0, gain_margin = 0, lower_gain_margin = 0;
  double phase_margin = 0, crossover = 0, delay_margin = 0, load_error = 0;
};

std::int64_t channel_of_pair(const std::optional<std::string>& given,
                             const std::vector<std::string>& names, const std::string& flag) {
  if (!given && names.size() > 1) {
    misuse("a PID loop has one input and one output; choose with ", flag, " among ",
           printable(join(names)));
  }
  return given ? model_channel(*given, names, flag) : 0;
}

std::string noise_text(const TuningFacts& facts, const Model& model, std::int64_t output) {
  std::vector<double> noise(ModelSizes(model).outputs);
  Matrix covariance(std::ssize(noise), std::ssize(noise));
  check(imrep_model_disturbance(model, nullptr, nullptr, 1, nullptr, 1, nullptr, 1,
                                covariance.data(), covariance.ld()));
  const double jitter = facts.noise_gain() * std::sqrt(covariance(output, output));
  return text(number_text(facts.noise_gain()),
              std::isnan(jitter)
                  ? ""
                  : text(", so the record's noise moves the input by about ", to_text(jitter, 2)));
}

TextRows tuning_rows(const TuningFacts& facts, const std::string& noise) {
  const bool derivative = facts.kd != 0;
  const auto margin = [](double value) {
    return std::isinf(value) ? std::string("unlimited") : to_text(value, 3);
  };
  return {
      {"Sample time", facts.dt > 0 ? to_text(facts.dt) : "none: the controller is continuous"},
      {"Parallel form",
       text("kp = ", number_text(facts.kp), ", ki = ", number_text(facts.ki),
            derivative ? text(", kd = ", number_text(facts.kd), ", tf = ", number_text(facts.tf))
                       : ""),
       derivative ? "kp + ki/s + kd s/(tf s + 1)" : "kp + ki/s"},
      {"Standard form",
       text("K = ", number_text(facts.kp), ", Ti = ", number_text(facts.kp / facts.ki),
            derivative ? text(", Td = ", number_text(facts.kd / facts.kp),
                              ", N = ", to_text(facts.kd / facts.kp / facts.tf, 3))
                       : ""),
       derivative ? "K (1 + 1/(Ti s) + Td s/(Td s/N + 1))" : "K (1 + 1/(Ti s))"},
      {"Set-point weight",
       text(facts.weight, " in the proportional term", derivative ? ", 0 in the derivative" : "")},
      {"Peak sensitivity",
       text(to_text(facts.ms, 3),
            facts.worst_ms > facts.ms
                ? text(", and ", to_text(facts.worst_ms, 3), " if the model is off")
                : "")},
      {"Gain margin",
       text(margin(facts.gain_margin), facts.lower_gain_margin > 0
                                           ? text(", and down to ", margin(facts.lower_gain_margin))
                                           : "")},
      {"Phase margin", text(margin(facts.phase_margin * 180 / std::numbers::pi),
                            " degrees at an angular frequency of ", to_text(facts.crossover, 3))},
      {"Delay margin", margin(facts.delay_margin)},
      {"Load error",
       text(number_text(facts.load_error), ", the integral of |error| for a load of 1")},
      {"Noise gain", noise}};
}

Json tuning_json(const TuningFacts& facts, const std::string& input, const std::string& output,
                 const std::vector<Warning>& warnings) {
  std::vector<Json> doubts;
  doubts.reserve(warnings.size());
  for (const Warning& warning : warnings) {
    doubts.push_back(Json::object({{"code", warning.code}, {"message", warning.message}}));
  }
  return Json::object({{"kp", facts.kp},
                       {"ki", facts.ki},
                       {"kd", facts.kd},
                       {"tf", facts.tf},
                       {"ms", facts.ms},
                       {"worst_ms", facts.worst_ms},
                       {"ti", facts.kp / facts.ki},
                       {"td", std::abs(facts.kd / facts.kp)},
                       {"setpoint_weight", facts.weight},
                       {"dt", facts.dt},
                       {"gain_margin", facts.gain_margin},
                       {"lower_gain_margin", facts.lower_gain_margin},
                       {"phase_margin_degrees", facts.phase_margin * 180 / std::numbers::pi},
                       {"crossover", facts.crossover},
                       {"delay_margin", facts.delay_margin},
                       {"load_error", facts.load_error},
                       {"noise_gain", facts.noise_gain()},
                       {"input", input},
                       {"output", output},
                       {"warnings", Json::array(doubts)}});
}

}  // namespace

void run_tune(Arguments& arguments) {
  std::string model_path;
  std::string page_path;
  std::optional<std::string> input_name;
  std::optional<std::string> output_name;
  bool json = false;
  const Options options = make_options("tune");
  arguments.input("MODEL", model_path, "A model file");
  arguments.option("--input", "NAME", &input_name,
                   "The input to move, by name or number, if the model has several");
  arguments.option("--output", "NAME", &output_name, "The output to hold, likewise");
  arguments.library_options(options);
  arguments.flag("--json", json, "Print the result as JSON");
  arguments.output("--report", page_path, "Also write the loop's responses as an HTML page",
                   Presence::optional);
  arguments.parse();
  if (json && page_path == "-") {
    misuse("--json and --report - cannot share the standard output");
  }

  const Model model = load_model(model_path);
  const std::vector<std::string> inputs = input_names(model);
  const std::vector<std::string> outputs = output_names(model);
  const std::int64_t input = channel_of_pair(input_name, inputs, "--input");
  const std::int64_t output = channel_of_pair(output_name, outputs, "--output");
  print_model_warnings(model);
  Handle<imrep_tuning, imrep_tuning_destroy> tuning;
  check(imrep_tuning_create(model, options, output, input, tuning.out()));
  const std::vector<Warning> warnings =
      warnings_of(tuning.get(), imrep_tuning_warning_count, imrep_tuning_warning);
  print_warnings(warnings);

  const TuningFacts facts(tuning);
  const TextRows rows = tuning_rows(facts, noise_text(facts, model, output));
  const std::string title = text(facts.kd != 0 ? "PID" : "PI", " control of ",
                                 printable(outputs[output]), " by ", printable(inputs[input]));
  if (!page_path.empty()) {
    write_file(page_path,
               tuning_page({title, model, warnings, rows}, tuning, inputs[input], outputs[output]));
  }
  if (json) {
    print(tuning_json(facts, inputs[input], outputs[output], warnings).text());
  } else if (page_path != "-") {
    TextRows lines;
    for (const std::vector<std::string>& row : rows) {
      lines.push_back({row[0], row[1] + (row.size() > 2 ? "   in " + row[2] : "")});
    }
    const std::string table = aligned(lines);
    print(text(title, "\n", table.substr(0, table.size() - 1)));
  }
}

}  // namespace imrep::cli
