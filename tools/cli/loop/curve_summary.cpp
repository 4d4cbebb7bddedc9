#include "loop/curve_summary.hpp"

#include <algorithm>

namespace imrep::cli {
namespace {

double integral_gain_of(const imrep_tuning* tuning) {
  double ki = 0;
  check(imrep_tuning_gains(tuning, nullptr, &ki, nullptr, nullptr, nullptr, nullptr));
  return ki;
}

// Flat ends aside, which a loop never has to cross.
bool has_dead_zone(const std::vector<double>& effects) {
  for (std::size_t k = 1; k < effects.size(); ++k) {
    if (effects[k] == effects[k - 1] && effects[k] > effects.front() &&
        effects[k] < effects.back()) {
      return true;
    }
  }
  return false;
}

}  // namespace

CurveSummary::CurveSummary(const imrep_model* model, imrep_options* options, std::int64_t output,
                           std::int64_t input, const imrep_tuning* tuning)
    : tuning_(tuning) {
  const std::vector<CurveKnots> curves = curve_knots_of(model);
  const auto found = std::ranges::find(curves, input, &CurveKnots::input);
  if (found == curves.end()) {
    return;
  }
  knots_ = *found;
  check(imrep_tuning_range(tuning, &lowest_, &highest_, &least_slope_, &steepest_slope_,
                           &is_inverted_));
  if (is_inverted_ == 0) {
    check(imrep_options_set_text(options, "inverse", "yes"));
    const std::int32_t status = imrep_tuning_create(model, options, output, input, inverted_.out());
    check(status == IMREP_NO_SOLUTION ? IMREP_OK : status);
  }
}

// That integral is 1 / (ki slope).
double CurveSummary::gain_from_inverse() const {
  return integral_gain_of(inverted_) / (integral_gain_of(tuning_) * least_slope_);
}

TextRows CurveSummary::rows(const std::string& input, const LoopClock& clock) const {
  if (knots_.levels.empty()) {
    return {};
  }
  const std::string least = to_text(least_slope_, 3);
  const std::string steepest = to_text(steepest_slope_, 3);
  const std::string slopes = least == steepest ? least : text(least, " to ", steepest);
  TextRows rows{
      {"Curve",
       is_inverted_ != 0
           ? text("the gains give an effect, which the inverse must turn into ", input)
           : text("the gains act on ", input, " itself, whose effect has a slope of ", slopes)},
      {"Holds for", text(input, lowest_ == highest_ ? " near " : " from ", number_text(lowest_),
                         lowest_ == highest_ ? "" : " to " + number_text(highest_),
                         "; nothing is promised outside that")}};
  if (inverted_ == nullptr) {
    return rows;
  }
  constexpr double worthwhile = 1.1;
  std::vector<std::string> gains;
  if (gain_from_inverse() > worthwhile) {
    gains.push_back(text("a load leaves ", to_text(gain_from_inverse(), 2),
                         " times less error where the slope is least"));
  }
  if (has_dead_zone(knots_.effects)) {
    gains.emplace_back("the input crosses the dead zone at once");
  }
  rows.push_back({"With --inverse", parallel_form_text(inverted_, clock)});
  rows.push_back(
      {"That gains", gains.empty() ? "next to nothing in this range" : join(gains, ", and ")});
  return rows;
}

TextRows CurveSummary::inverse_rows(const std::string& input) const {
  if (knots_.levels.empty()) {
    return {};
  }
  TextRows rows{{"Inverse: effect", input}};
  for (std::size_t k = 0; k < knots_.levels.size(); ++k) {
    rows.push_back({to_text(knots_.effects[k], 5), to_text(knots_.levels[k], 5)});
  }
  return rows;
}

std::vector<Json::Field> CurveSummary::fields() const {
  if (knots_.levels.empty()) {
    return {{"curve", Json()}, {"inverse", Json()}};
  }
  const imrep_tuning* behind = is_inverted_ != 0 ? tuning_ : inverted_.get();
  return {{"curve", Json::object({{"levels", std::vector{lowest_, highest_}},
                                  {"slopes", std::vector{least_slope_, steepest_slope_}},
                                  {"inverted", is_inverted_ != 0}})},
          {"inverse",
           Json::object(
               {{"effect", knots_.effects},
                {"input", knots_.levels},
                {"gains", behind != nullptr ? Json::object(tuning_fields(behind)) : Json()}})}};
}

}  // namespace imrep::cli
