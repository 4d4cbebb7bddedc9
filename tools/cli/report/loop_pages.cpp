#include "report/loop_pages.hpp"

#include <algorithm>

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
                       const Curve& setpoint = {}) {
  Chart chart({width, loop_chart_height, title, "time"},
              Axis::linear({curve.front().x, curve.back().x}),
              Axis::linear(heights_of(curve, heights_of(setpoint)).padded()));
  if (!setpoint.empty()) {
    chart.line(setpoint, ink::measured);
    chart.legend("set-point", ink::measured);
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

std::string sensitivity_chart(const imrep_tuning* tuning) {
  constexpr double visible = 0.02;
  std::int64_t count = 0;
  check(imrep_tuning_sizes(tuning, nullptr, &count));
  Matrix table(count, 4);
  check(imrep_tuning_sensitivity(tuning, table.column(0), table.column(1), table.column(2),
                                 table.column(3)));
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
  Chart chart({page_width, 260, "Sensitivity", "angular frequency"}, Axis::logarithmic(frequencies),
              Axis::linear({0, 1.1 * heights_of(worst, heights_of(complementary)).high}));
  chart.line(complementary, ink::input);
  chart.line(worst, ink::accent);
  chart.line(nominal, ink::model, 1.6);
  chart.legend("|S|", ink::model);
  chart.legend("worst |S|", ink::accent);
  chart.legend("|T|", ink::input);
  return chart.svg();
}

}  // namespace

std::string tuning_page(const LoopHeading& top, const imrep_tuning* tuning,
                        const std::string& input, const std::string& output) {
  std::int64_t samples = 0;
  check(imrep_tuning_sizes(tuning, &samples, nullptr));
  std::vector<double> times(samples);
  Matrix u(samples, 2);
  Matrix y(samples, 2);
  check(imrep_tuning_responses(tuning, times.data(), u.data(), u.ld(), y.data(), y.ld()));
  std::string sections;
  for (const int column : {0, 1}) {
    const double setpoint = column == 0 ? 1 : 0;
    sections += heading(
        2, column == 0 ? "A step of the set-point by 1" : "A load of 1 at the plant's input");
    sections += side_by_side(time_chart(page_width / 2, "Change of " + short_name(output),
                                        loop_curve(times, y.column(column)), ink::model,
                                        {{0, setpoint}, {times.back(), setpoint}}) +
                             time_chart(page_width / 2, "Change of " + short_name(input),
                                        loop_curve(times, u.column(column), true), ink::input));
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
          sensitivity_chart(tuning)));
}

std::string trial_page(const LoopHeading& top, const Trial& trial, const imrep_model* plant) {
  std::string sections =
      text(heading(2, "Outputs"),
           guidance("The plant starts at rest. The set-points step, and halfway a load does. The "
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
