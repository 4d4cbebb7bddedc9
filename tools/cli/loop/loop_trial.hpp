// A controller against a model that stands in for the plant.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "formatting.hpp"
#include "library.hpp"
#include "loop/trajectory.hpp"

namespace imrep::cli {

// From rest at the plant's operating point, the set-points step, and halfway a load does. What is
// left empty is chosen to suit the plant.
struct TrialRequest {
  double dt = 0;
  std::optional<double> duration;
  std::vector<double> to;
  std::vector<double>
      load;  // added to the effect of each input, or to a measured input, which is seen
  std::vector<double> noise;  // standard deviation per output
  std::int64_t preview = 0;
  std::vector<std::int32_t> measured;  // per input
  std::vector<double> input_min;       // per input; infinite where there is none
  std::vector<double> input_max;
  Trajectory plan;  // to follow in place of the step, if it has any steps
};

struct Trial {
  std::vector<double> times;
  Matrix inputs;
  Matrix outputs;
  Matrix setpoints;
  std::vector<double> load;
  std::int64_t load_row = 0;
  std::vector<std::int32_t> flags;
};

Trial run_trial(imrep_controller* controller, const imrep_model* plant, TrialRequest request);

// What each output and input did, under a row of headings.
TextRows trial_output_rows(const Trial& trial, const imrep_model* plant);
TextRows trial_input_rows(const Trial& trial, const imrep_model* plant);

std::vector<Warning> trial_warnings(const Trial& trial, const TrialRequest& request);

}  // namespace imrep::cli
