#include "loop/tuning_summary.hpp"

#include <array>
#include <cmath>
#include <numbers>

namespace imrep::cli {
namespace {

struct TuningFacts {
  explicit TuningFacts(const imrep_tuning* tuning) {
    check(imrep_tuning_gains(tuning, &kp, &ki, &kd, &tf, &weight, &dt));
    check(imrep_tuning_summary(tuning, &ms, &worst_ms, &gain_margin, &lower_gain_margin,
                               &phase_margin, &crossover, &delay_margin, &load_error));
    check(imrep_tuning_travel(tuning, &load_travel, &noise_travel));
  }

  double noise_gain() const { return std::abs(kp + (kd != 0 ? kd / tf : 0)); }
  double degrees() const { return phase_margin * 180 / std::numbers::pi; }
  bool reverse() const { return kp + ki > 0; }

  double kp = 0, ki = 0, kd = 0, tf = 0, weight = 0, dt = 0;
  double ms = 0, worst_ms = 0, gain_margin = 0, lower_gain_margin = 0;
  double phase_margin = 0, crossover = 0, delay_margin = 0, load_error = 0;
  double load_travel = 0, noise_travel = 0;
};

struct TypedGains {
  TypedGains(const imrep_tuning* tuning, std::int32_t form, double unit) {
    check(imrep_tuning_form(tuning, form, unit, &gain, &integral, &derivative, &filter, &span_gain,
                            &band));
  }

  double gain = 0, integral = 0, derivative = 0, filter = 0, span_gain = 0, band = 0;
};

std::string figure_text(double value, const std::string& unit = "") {
  return std::isnan(value)   ? "-"
         : std::isinf(value) ? "unlimited"
                             : text(to_text(value, 3), unit.empty() ? "" : " ", unit);
}

std::string parallel_text(const TypedGains& gains, const std::string& unit) {
  return text("kp = ", number_text(gains.gain), ", ki = ", number_text(gains.integral), " /", unit,
              gains.derivative != 0 ? text(", kd = ", number_text(gains.derivative), " ", unit,
                                           ", tf = ", number_text(gains.filter), " ", unit)
                                    : "");
}

std::string standard_text(const TypedGains& gains, const std::string& unit) {
  return text("K = ", number_text(gains.gain), ", Ti = ", number_text(gains.integral), " ", unit,
              gains.derivative != 0 ? text(", Td = ", number_text(gains.derivative), " ", unit,
                                           ", N = ", to_text(gains.derivative / gains.filter, 3))
                                    : "");
}

std::string sensitivity_text(const TuningFacts& facts) {
  if (std::isinf(facts.ms)) {
    return "unstable";
  }
  const std::string worst = std::isinf(facts.worst_ms) ? "unstable" : to_text(facts.worst_ms, 3);
  return text(to_text(facts.ms, 3),
              facts.worst_ms > facts.ms ? text(", and ", worst, " if the model is off") : "");
}

std::string gain_margin_text(const TuningFacts& facts) {
  return text(figure_text(facts.gain_margin),
              facts.lower_gain_margin > 0
                  ? text(", and down to ", figure_text(facts.lower_gain_margin))
                  : "");
}

}  // namespace

std::string parallel_form_text(const imrep_tuning* tuning, const LoopClock& clock) {
  return parallel_text({tuning, IMREP_PID_PARALLEL, 1}, clock.unit);
}

TextRows tuning_rows(const imrep_tuning* tuning, const LoopClock& clock, double noise) {
  const TuningFacts facts(tuning);
  const bool derivative = facts.kd != 0;
  const std::string& unit = clock.unit;
  const double jitter = facts.noise_gain() * noise;
  TextRows rows{
      {"Sample time",
       facts.dt > 0 ? text(facts.dt, " ", unit) : "none: the controller is continuous"},
      {"Parallel form", parallel_form_text(tuning, clock),
       derivative ? "kp + ki/s + kd s/(tf s + 1)" : "kp + ki/s"},
      {"Standard form", standard_text({tuning, IMREP_PID_STANDARD, 1}, unit),
       derivative ? "K (1 + 1/(Ti s) + Td s/(Td s/N + 1))" : "K (1 + 1/(Ti s))"},
      {"Action", facts.reverse()
                     ? "reverse acting: the controller's output falls when the measurement rises"
                     : "direct acting: the controller's output rises when the measurement rises"},
      {"Set-point weight",
       text(facts.weight, " in the proportional term", derivative ? ", 0 in the derivative" : "")},
      {"Peak sensitivity", sensitivity_text(facts)},
      {"Gain margin", gain_margin_text(facts)},
      {"Phase margin", text(figure_text(facts.degrees(), "degrees"), " at ",
                            figure_text(facts.crossover, "rad/" + unit))},
      {"Delay margin", figure_text(facts.delay_margin, unit)},
      {"Load error",
       text(number_text(facts.load_error), " ", unit, ", the integral of |error| for a load of 1")},
      {"Input's travel",
       text(figure_text(facts.load_travel), " for a load of 1",
            std::isnan(facts.noise_travel)
                ? ""
                : text(", and ", figure_text(facts.noise_travel, "/" + unit), " from noise"))},
      {"Noise gain",
       text(number_text(facts.noise_gain()),
            std::isnan(jitter)
                ? ""
                : text(", so the record's noise moves the input by about ", to_text(jitter, 2)))}};
  if (clock.assumed) {
    rows.insert(rows.begin(),
                {"Time", "taken to be in seconds, as the record names no unit; see --time-unit"});
  }
  return rows;
}

// Devices take the size of a gain, and its sign as the action.
TextRows form_rows(const imrep_tuning* tuning, const LoopClock& clock) {
  const bool derivative = TuningFacts(tuning).kd != 0;
  const bool spans = !std::isnan(TypedGains(tuning, IMREP_PID_PARALLEL, 1).span_gain);
  TextRows rows{{"To type in", "gain", "integral"}};
  const auto extend = [&](bool wanted, const std::vector<std::string>& cells) {
    rows.back().insert(rows.back().end(), cells.begin(), wanted ? cells.end() : cells.begin());
  };
  extend(derivative, {"derivative", "filter"});
  extend(spans, {"gain in %/%", "proportional band"});
  for (const auto& [form, name] : {std::pair{IMREP_PID_PARALLEL, "parallel"},
                                   {IMREP_PID_STANDARD, "standard"},
                                   {IMREP_PID_SERIES, "series"}}) {
    for (const auto& [seconds, unit] : {std::pair{1.0, "s"}, {60.0, "min"}}) {
      const TypedGains gains(tuning, form, seconds / clock.seconds);
      if (std::isnan(gains.gain)) {
        rows.push_back({name, "-", "needs --series"});
        rows.back().resize(rows[0].size(), "-");
        break;
      }
      const auto cell = [](double value, const char* gap, const char* words) {
        return text(number_text(std::abs(value)), gap, words);
      };
      rows.push_back({text(name, ", ", unit), cell(gains.gain, "", ""),
                      cell(gains.integral, form == IMREP_PID_PARALLEL ? " /" : " ", unit)});
      extend(derivative, {cell(gains.derivative, " ", unit), cell(gains.filter, " ", unit)});
      extend(spans, {cell(gains.span_gain, "", ""), cell(gains.band, " ", "%")});
    }
  }
  return rows;
}

TextRows comparison_rows(const imrep_tuning* current, const imrep_tuning* tuning,
                         const LoopClock& clock) {
  const std::string& unit = clock.unit;
  TextRows rows{{"Gains"},
                {"Parallel form"},
                {"Standard form"},
                {"Peak sensitivity"},
                {"Gain margin"},
                {"Phase margin"},
                {"Delay margin"},
                {"Load error"},
                {"Travel for a load of 1"},
                {"Travel from noise"}};
  for (const imrep_tuning* each : {current, tuning}) {
    const TuningFacts facts(each);
    const std::array<std::string, 10> column{each == current ? "current" : "new",
                                             parallel_form_text(each, clock),
                                             standard_text({each, IMREP_PID_STANDARD, 1}, unit),
                                             sensitivity_text(facts),
                                             gain_margin_text(facts),
                                             figure_text(facts.degrees(), "degrees"),
                                             figure_text(facts.delay_margin, unit),
                                             figure_text(facts.load_error, unit),
                                             figure_text(facts.load_travel),
                                             figure_text(facts.noise_travel, "/" + unit)};
    for (std::size_t k = 0; k < column.size(); ++k) {
      rows[k].push_back(column[k]);
    }
  }
  return rows;
}

std::vector<Json::Field> tuning_fields(const imrep_tuning* tuning) {
  const TuningFacts facts(tuning);
  const TypedGains standard(tuning, IMREP_PID_STANDARD, 1);
  const TypedGains series(tuning, IMREP_PID_SERIES, 1);
  return {{"kp", facts.kp},
          {"ki", facts.ki},
          {"kd", facts.kd},
          {"tf", facts.tf},
          {"ms", facts.ms},
          {"worst_ms", facts.worst_ms},
          {"ti", standard.integral},
          {"td", standard.derivative},
          {"series", std::isnan(series.gain) ? Json()
                                             : Json::object({{"gain", series.gain},
                                                             {"ti", series.integral},
                                                             {"td", series.derivative}})},
          {"action", facts.reverse() ? "reverse" : "direct"},
          {"span_gain", standard.span_gain},
          {"proportional_band", standard.band},
          {"setpoint_weight", facts.weight},
          {"dt", facts.dt},
          {"gain_margin", facts.gain_margin},
          {"lower_gain_margin", facts.lower_gain_margin},
          {"phase_margin_degrees", facts.degrees()},
          {"crossover", facts.crossover},
          {"delay_margin", facts.delay_margin},
          {"load_error", facts.load_error},
          {"load_travel", facts.load_travel},
          {"noise_travel", facts.noise_travel},
          {"noise_gain", facts.noise_gain()}};
}

}  // namespace imrep::cli
