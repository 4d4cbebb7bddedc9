#include "control/code/controller_code.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "control/code/device_texts.hpp"

namespace imrep {
namespace {

Substitutes substitutes_for(const CodeRequest& request, const format::Row& description,
                            double step) {
  const bool in_c = request.language == Language::c;
  const std::string name = identifier_for(request.name);
  std::string capitals = name;
  std::ranges::for_each(capitals,
                        [](char& byte) { byte -= byte >= 'a' && byte <= 'z' ? 'a' - 'A' : 0; });
  const char* single = in_c ? "float" : "REAL";
  const char* twice = in_c ? "double" : "LREAL";
  return {{"file", request.name},
          {"name", name},
          {"NAME", capitals},
          {"version", IMREP_VERSION_TEXT},
          {"description", format::list(description, in_c ? "\n * " : "\n   ")},
          {"real", request.single ? single : twice},
          {"digits", request.single ? "9" : "17"},
          {"dt", literal_of(step, request)},
          {"flags", std::string(device_text("flags.h"))}};
}

// `kind` names both the device's source and the template that wraps it.
Code code_in_c(std::string_view kind, const DeviceTables& tables, std::string_view type,
               const CodeRequest& request, const Substitutes& substitutes) {
  return {text("/* Written by imrep ", IMREP_VERSION_TEXT, "; the header says how to call it. */\n",
               "#include \"", request.name, ".h\"\n\n#define IMREP_LINKAGE static\n",
               request.single ? "#define IMREP_SINGLE\n\n" : "\n", device_source(text(kind, ".h")),
               tables_in_c(tables, type, request), "\n",
               filled_template(text(kind, ".c.in"), substitutes), "\n",
               filled_template("main.c.in", substitutes)),
          filled_template("interface.h.in", substitutes)};
}

std::string limits_in_words(double least, double most) {
  return text(std::isfinite(least) ? text(", at least ", least) : "",
              std::isfinite(most) ? text(", at most ", most) : "");
}

DeviceTables pid_tables(const Tuning& tuning) {
  const auto [kp, ki, kd, tf] = tuning.pid;
  const TunedPair& pair = tuning.pair;
  const double half = tuning.step / 2;
  device::PidTables tables{};
  DeviceTables list;
  list.set("kp", tables.kp, kp);
  list.set("weight", tables.weight, tuning.setpoint_weight);
  list.set("lag_share", tables.lag_share, kp != 0 ? ki * half / kp : 1);
  list.set("integral_gain", tables.integral_gain, ki * half);
  list.set("derivative_gain", tables.derivative_gain, kd / (tf + half));
  list.set("derivative_pole", tables.derivative_pole, kd != 0 ? (tf - half) / (tf + half) : 0);
  list.set("least", tables.least, pair.limits.least);
  list.set("most", tables.most, pair.limits.most);
  list.set("input_offset", tables.input_offset, pair.input_offset);
  list.set("output_offset", tables.output_offset, pair.output_offset);
  list.set("holding", tables.holding, 1 / pair.gain);
  list.set("logged_least", tables.logged_least, pair.logged_least);
  list.set("logged_most", tables.logged_most, pair.logged_most);
  list.set("inverted", tables.inverted, arma::uword{pair.inverted});
  set_curves(list, tables.curves, {pair.curve});
  return list;
}

// The input whose effect is EFFECT, as the sum of the parts of the pieces that lie below that.
std::string inverse_in_structured_text(const InputCurve& curve, const CodeRequest& request) {
  if (curve.empty()) {
    return "EFFECT";
  }
  const auto number = [&](double value) {
    return value < 0 ? text("(", literal_of(value, request), ")") : literal_of(value, request);
  };
  const auto& [u, v] = curve;
  std::string sum = "(" + number(u[0]);
  for (arma::uword k = 0; k + 1 < u.n_elem; ++k) {
    const std::string width = number(u[k + 1] - u[k]);
    sum += v[k + 1] == v[k] ? text("\n      + SEL(EFFECT > ", number(v[k]), ", 0.0, ", width, ")")
                            : text("\n      + ", width, " * LIMIT(0.0, (EFFECT - ", number(v[k]),
                                   ") / ", number(v[k + 1] - v[k]), ", 1.0)");
  }
  return sum + ")";
}

}  // namespace

Code code_of(const Tuning& tuning, const CodeRequest& request) {
  require(tuning.step > 0, Status::invalid_option,
          "the controller is continuous, but code needs a sample time; set the option dt");
  const TunedPair& pair = tuning.pair;
  Substitutes substitutes = substitutes_for(
      request,
      {text("A PID controller, to be stepped every ", tuning.step, " units of the model's time."),
       text("  kp ", tuning.pid.kp, ", ki ", tuning.pid.ki, ", kd ", tuning.pid.kd, ", tf ",
            tuning.pid.tf, ", set-point weight ", tuning.setpoint_weight),
       text("  input  ", quoted_for_comment(pair.input),
            limits_in_words(pair.limits.least, pair.limits.most),
            pair.inverted ? ", through the inverse of its curve" : ""),
       text("  output ", quoted_for_comment(pair.output))},
      tuning.step);
  const DeviceTables tables = pid_tables(tuning);
  if (request.language == Language::structured_text) {
    require(!pair.inverted, Status::invalid_option,
            "Structured Text is written without the inverse of the curve; leave out the option "
            "inverse, or type the gains and the table into the blocks of your system");
    for (const DeviceTables::Entry& entry : tables.entries()) {
      if (entry.reals.size() == 1) {
        substitutes[entry.name] = literal_of(entry.reals[0], request);
      }
    }
    substitutes["input_at_rest"] = literal_of(input_for(pair.curve, pair.input_offset, 0), request);
    substitutes["input_for_effect"] = inverse_in_structured_text(pair.curve, request);
    return {filled_template("pid.st.in", substitutes), ""};
  }
  substitutes.insert({{"inputs", "1"}, {"outputs", "1"}, {"preview", "0"}, {"measured", "0"}});
  return code_in_c("pid", tables, "PidTables", request, substitutes);
}

Code code_of(const Controller& controller, const CodeRequest& request) {
  require(request.language == Language::c, Status::invalid_option,
          "only a PID controller can be written as Structured Text");
  const ControlRequest& loop = controller.design().request;
  format::Row description{text("A predictive controller, to be stepped every ", loop.step,
                               " units of the model's time.")};
  format::Row measured;
  for (arma::uword j = 0; j < loop.input_min.n_elem; ++j) {
    const bool moves = arma::any(loop.moved == j);
    const double rate = loop.input_rate[j];
    measured.emplace_back(moves ? "0" : "1");
    description.push_back(text("  u[", j, "] ", quoted_for_comment(controller.input_names()[j]),
                               moves ? "" : ", measured",
                               limits_in_words(loop.input_min[j], loop.input_max[j]),
                               std::isfinite(rate) ? text(", at a rate of at most ", rate) : ""));
  }
  for (arma::uword i = 0; i < loop.output_min.n_elem; ++i) {
    description.push_back(text("  y[", i, "] ", quoted_for_comment(controller.output_names()[i]),
                               limits_in_words(loop.output_min[i], loop.output_max[i])));
  }
  Substitutes substitutes = substitutes_for(request, description, loop.step);
  substitutes.insert({{"inputs", to_text(loop.input_min.n_elem)},
                      {"outputs", to_text(loop.output_min.n_elem)},
                      {"preview", to_text(loop.preview)},
                      {"measured", format::list(measured)},
                      {"reals", to_text(controller.memory().reals.size())},
                      {"integers", to_text(controller.memory().integers.size())}});
  return code_in_c("predictive", controller.tables(), "LoopTables", request, substitutes);
}

}  // namespace imrep
