#include "report/loop_pages.hpp"

#include <algorithm>
#include <array>

#include "report/chart.hpp"
#include "report/html.hpp"

namespace imrep::cli {
namespace {

constexpr int loop_chart_height = 170;

// Of many samples, the least and the greatest in each column of pixels.
Curve loop_curve(const std::vector<double>& times, const double* values, bool held = false) {
  const std::size_t stride = 1 + times.size() / page_width;
  Curve curve;
  for (std::size_t k = 0; k < times.size(); k += stride) {
    const auto [least, most] =
        std::minmax_element(values + k, values + std::min(k + stride, times.size()));
    if (held && k > 0) {
      curve.push_back({times[k], curve.back().y});
    }
    for (const double* value : {std::min(least, most), std::max(least, most)}) {
      if (stride > 1 || curve.empty() || curve.back().x != times[k] || curve.back().y != *value) {
        curve.push_back({times[value - values], *value});
      }
    }
  }
  return curve;
}

std::string time_chart(int width, const std::string& title, const Curve& curve, const char* colour,
                       const Curve& setpoint = {}, const Curve& current = {},
                       const std::string& axis = "time") {
  Chart chart({width, loop_chart_height, title, axis},
              Axis::linear({curve.front().x,
                            std::max(curve.back().x, current.empty() ? 0 : current.back().x)}),
              Axis::linear(heights_of(curve, heights_of(setpoint, heights_of(current))).padded()));
  if (!setpoint.empty()) {
    chart.line(setpoint, ink::measured);
    chart.legend("set-point", ink::measured);
  }
  if (!current.empty()) {
    chart.line(current, ink::accent);
    chart.legend("current", ink::accent);
    chart.legend("new", colour);
  }
  chart.line(curve, colour, 1.6);
  return chart.svg();
}

std::string loop_document(const LoopHeading& top, const std::string& sections) {
  const std::vector<Warning> of_model =
      warnings_of(top.model, imrep_model_warning_count, imrep_model_warning);
  return document(top.title, text(heading(1, top.title), warnings_box(of_model, top.warnings),
                                  table_of_words(top.facts, Headings::first_column), sections));
}

// Columns: the frequency, |S|, its worst case, and |T|.
Matrix sensitivity_table(const imrep_tuning* tuning) {
  std::int64_t count = 0;
  check(imrep_tuning_sizes(tuning, nullptr, &count));
  Matrix table(count, 4);
  check(imrep_tuning_sensitivity(tuning, table.column(0), table.column(1), table.column(2),
                                 table.column(3)));
  return table;
}

// Empty for no gains, and for unstable ones.
struct StepCurves {
  explicit StepCurves(const imrep_tuning* tuning) {
    std::int64_t samples = 0;
    check(tuning != nullptr ? imrep_tuning_sizes(tuning, &samples, nullptr) : IMREP_OK);
    if (samples == 0) {
      return;
    }
    std::vector<double> times(samples);
    Matrix u(samples, 2);
    Matrix y(samples, 2);
    check(imrep_tuning_responses(tuning, times.data(), u.data(), u.ld(), y.data(), y.ld()));
    for (const int column : {0, 1}) {
      inputs[column] = loop_curve(times, u.column(column), true);
      outputs[column] = loop_curve(times, y.column(column));
    }
    end = times.back();
  }

  std::array<Curve, 2> inputs;
  std::array<Curve, 2> outputs;
  double end = 0;
};

std::string sensitivity_chart(const imrep_tuning* tuning, const imrep_tuning* current,
                              const std::string& time_unit) {
  constexpr double visible = 0.02;
  const Matrix table = sensitivity_table(tuning);
  const Matrix present = current != nullptr ? sensitivity_table(current) : Matrix();
  const std::int64_t count = table.rows;
  Curve before;
  for (std::int64_t k = 0; k < present.rows; ++k) {
    before.push_back({present(k, 0), present(k, 1)});
  }
  Curve nominal;
  Curve worst;
  Curve complementary;
  Extent frequencies;
  for (std::int64_t k = 0; k < count; ++k) {
    nominal.push_back({table(k, 0), table(k, 1)});
    worst.push_back({table(k, 0), table(k, 2)});
    complementary.push_back({table(k, 0), table(k, 3)});
    if (table(k, 1) > visible && table(k, 3) > visible) {
      frequencies.include(table(k, 0));
    }
  }
  Chart chart(
      {page_width, 260, "Sensitivity", "frequency, rad per " + time_unit},
      Axis::logarithmic(frequencies),
      Axis::linear(
          {0, 1.1 * heights_of(worst, heights_of(complementary, heights_of(before))).high}));
  chart.line(complementary, ink::input);
  chart.line(worst, ink::accent);
  chart.line(nominal, ink::model, 1.6);
  chart.legend("|S|", ink::model);
  chart.legend("worst |S|", ink::accent);
  chart.legend("|T|", ink::input);
  if (!before.empty()) {
    chart.line(before, ink::measured);
    chart.legend("current |S|", ink::measured);
  }
  return chart.svg();
}

}  // namespace

std::string tuning_page(const LoopHeading& top, const TunedLoop& loop) {
  const StepCurves tuned(loop.tuning);
  const StepCurves current(loop.current);
  const double end = std::max(tuned.end, current.end);
  const std::string axis = "time, " + loop.time_unit;
  std::string sections =
      text(heading(2, "Gains to type in"),
           guidance("The series form is K (1 + 1/(Ti s)) (Td s + 1)/(tf s + 1). The gains are "
                    "without their sign, which a device takes as the action."),
           table_of_words(loop.forms, Headings::both));
  if (loop.current != nullptr) {
    sections +=
        heading(2, "Beside the current gains") + table_of_words(loop.comparison, Headings::both);
  }
  for (const int column : {0, 1}) {
    const double setpoint = column == 0 ? 1 : 0;
    sections += heading(
        2, column == 0 ? "A step of the set-point by 1" : "A load of 1 at the plant's input");
    sections += side_by_side(
        time_chart(page_width / 2, "Change of " + short_name(loop.output), tuned.outputs[column],
                   ink::model, {{0, setpoint}, {end, setpoint}}, current.outputs[column], axis) +
        time_chart(page_width / 2, "Change of " + short_name(loop.input), tuned.inputs[column],
                   ink::input, {}, current.inputs[column], axis));
  }
  return loop_document(
      top,
      text(
          sections, heading(2, "Robustness"),
          guidance(
              "Feedback multiplies a disturbance by |S|, and its peak is the inverse of "
              "the loop's distance from instability. The worst case covers two standard "
              "errors of the model, its rivals, and the usual ways to sample a PID controller. |T| "
              "is the share of the sensor's noise that reaches the output."),
          sensitivity_chart(loop.tuning, current.end > 0 ? loop.current : nullptr,
                            loop.time_unit)));
}

std::string trial_page(const LoopHeading& top, const Trial& trial, const imrep_model* plant) {
  std::string sections =
      text(heading(2, "Outputs"),
           guidance("The plant starts at rest. The set-points move, and halfway a load steps. The "
                    "outputs are shown without the sensors' noise."),
           table_of_words(trial_output_rows(trial, plant), Headings::both));
  std::int64_t column = 0;
  for (const std::string& name : output_names(plant)) {
    sections += time_chart(page_width, "Output " + short_name(name),
                           loop_curve(trial.times, trial.outputs.column(column)), ink::model,
                           loop_curve(trial.times, trial.setpoints.column(column), true));
    ++column;
  }
  sections += heading(2, "Inputs") + table_of_words(trial_input_rows(trial, plant), Headings::both);
  column = 0;
  for (const std::string& name : input_names(plant)) {
    sections +=
        time_chart(page_width, "Input " + short_name(name),
                   loop_curve(trial.times, trial.inputs.column(column++), true), ink::input);
  }
  return loop_document(top, sections);
}

}  // namespace imrep::cli
