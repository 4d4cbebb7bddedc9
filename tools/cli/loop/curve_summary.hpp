// What tune says of the curve in front of a loop's input.
#pragma once

#include <string>
#include <vector>

#include "loop/tuning_summary.hpp"
#include "model_curves.hpp"

namespace imrep::cli {

// Each result is empty, or null, for an input without a curve.
class CurveSummary {
 public:
  // The tuning came from these arguments. It sets the option "inverse", to see what that would
  // gain.
  CurveSummary(const imrep_model* model, imrep_options* options, std::int64_t output,
               std::int64_t input, const imrep_tuning* tuning);

  TextRows rows(const std::string& input, const LoopClock& clock) const;

  // The input for each effect, under a row of headings.
  TextRows inverse_rows(const std::string& input) const;

  std::vector<Json::Field> fields() const;

 private:
  // By which the inverse shrinks the integral of the error after a load, at the least slope.
  double gain_from_inverse() const;

  const imrep_tuning* tuning_;
  Handle<imrep_tuning, imrep_tuning_destroy> inverted_;  // null where there are no such gains
  CurveKnots knots_;
  double lowest_ = 0;
  double highest_ = 0;
  double least_slope_ = 1;
  double steepest_slope_ = 1;
  std::int32_t is_inverted_ = 0;
};

}  // namespace imrep::cli
