#include "loop/loop_trial.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "loop/sampled_plant.hpp"
#include "model_columns.hpp"

namespace imrep::cli {
namespace {

// The move that a tenth of the range of each input's effect would make, or of 1 where that is not
// known.
std::vector<double> usual_setpoints(const imrep_model* plant, const SampledPlant& process,
                                    const TrialRequest& request, const std::vector<double>& rest,
                                    std::vector<double> outputs) {
  Matrix gain(std::ssize(outputs), std::ssize(rest));
  check(imrep_model_gain(plant, gain.data(), gain.ld(), nullptr, 1));
  for (std::int64_t i = 0; i < gain.rows; ++i) {
    double move = 0;
    for (std::int64_t j = 0; j < gain.columns; ++j) {
      const double up = process.effect_of(j, process.within_log(j, request.input_max[j])) - rest[j];
      const double down =
          rest[j] - process.effect_of(j, process.within_log(j, request.input_min[j]));
      const double change = std::isfinite(up + down) ? (up >= down ? 0.1 : -0.1) * (up + down) : 1;
      move += request.measured[j] == 0 ? gain(i, j) * change : 0;
    }
    outputs[i] += std::isfinite(move) && move != 0 ? move : 1;
  }
  return outputs;
}

// Half of what the set-points took of each input, which is so within its limits; or where that is
// next to nothing, as with an integrator, a share of its largest swing.
std::vector<double> usual_load(const Trial& trial, const SampledPlant& process,
                               const std::vector<double>& rest) {
  constexpr double share_of_swing = 0.05;
  std::vector<double> load;
  for (std::int64_t j = 0; j < trial.inputs.columns; ++j) {
    double swing = 0;
    for (std::int64_t k = 0; k < trial.load_row; ++k) {
      const double change = process.effect_of(j, trial.inputs(k, j)) - rest[j];
      swing = std::abs(change) > std::abs(swing) ? change : swing;
    }
    const double taken = process.effect_of(j, trial.inputs(trial.load_row - 1, j)) - rest[j];
    load.push_back(std::abs(taken) > 0.01 * std::abs(swing) ? taken / 2 : -share_of_swing * swing);
  }
  return load;
}

double normal_sample(std::mt19937_64& engine) {
  const auto uniform = [&] { return (static_cast<double>(engine() >> 11) + 0.5) * 0x1p-53; };
  const double radius = std::sqrt(-2 * std::log(uniform()));
  return radius * std::cos(2 * std::numbers::pi * uniform());
}

double largest_error(const Trial& trial, std::int64_t output, std::int64_t first,
                     std::int64_t end) {
  double largest = 0;
  for (std::int64_t k = first; k < end; ++k) {
    largest = std::max(largest, std::abs(trial.outputs(k, output) - trial.setpoints(k, output)));
  }
  return largest;
}

constexpr double settled_share = 0.05;

}  // namespace

Trial run_trial(imrep_controller* controller, const imrep_model* plant, TrialRequest request) {
  constexpr double usual_horizons = 3;
  constexpr double most_rows = 1e7;
  constexpr std::int64_t fewest_rows = 20;
  const ModelSizes sizes(plant);
  double horizon = 0;
  check(imrep_controller_summary(controller, nullptr, nullptr, &horizon));
  const double usual =
      std::max(usual_horizons * horizon, 100 * request.dt) + 2 * request.plan.steps() * request.dt;
  const double steps = std::round(request.duration.value_or(usual) / request.dt);
  if (steps > most_rows || steps < fewest_rows) {
    misuse("the trial would have ", steps, " steps, but needs from ", fewest_rows, " to ",
           most_rows);
  }
  const std::int64_t rows = static_cast<std::int64_t>(steps) + 1;
  std::vector<double> rest(sizes.inputs);
  std::vector<double> level(sizes.outputs);
  check(imrep_model_offsets(plant, rest.data(), level.data()));
  SampledPlant process(plant, request.dt, rows);
  const std::vector<double> to =
      request.to.empty() ? usual_setpoints(plant, process, request, rest, level) : request.to;
  request.noise.resize(sizes.outputs);
  const std::int64_t step_row = std::min(rows / 20 + request.preview, rows / 4);

  Trial trial{even_times(0, request.dt, rows),
              Matrix(rows, sizes.inputs),
              Matrix(rows, sizes.outputs),
              Matrix(rows, sizes.outputs),
              request.load,
              rows / 2,
              std::vector<std::int32_t>(rows)};
  for (std::int64_t i = 0; i < sizes.outputs; ++i) {
    std::fill_n(std::fill_n(trial.setpoints.column(i), step_row, level[i]), rows - step_row, to[i]);
  }
  const Trajectory& plan = request.plan;
  std::mt19937_64 engine;
  std::vector<double> inputs(sizes.inputs);
  std::vector<double> pushed(sizes.inputs);
  for (std::int64_t k = 0; k < rows; ++k) {
    if (k == trial.load_row && trial.load.empty()) {
      trial.load = usual_load(trial, process, rest);
    }
    const auto load = [&](std::int64_t j) { return k >= trial.load_row ? trial.load[j] : 0; };
    std::vector<double> outputs = process.outputs();
    for (std::int64_t i = 0; i < sizes.outputs; ++i) {
      trial.outputs(k, i) = outputs[i] += level[i];
      outputs[i] += request.noise[i] * normal_sample(engine);
      if (!(std::abs(outputs[i]) < 1e30)) {
        refuse("the loop runs away on this plant, and overflows at t = ", trial.times[k]);
      }
    }
    for (std::int64_t j = 0; j < sizes.inputs; ++j) {
      if (request.measured[j] != 0) {
        inputs[j] = process.input_for(j, rest[j]) + load(j);
      } else if (k == 0) {
        inputs[j] = process.input_for(j, rest[j]);
      }
    }
    check(imrep_controller_preview(controller, std::min(request.preview, rows - 1 - k),
                                   trial.setpoints.data() + k + 1, rows));
    const std::vector<double> present = inputs;
    std::vector<double> setpoints = k < step_row ? level : to;
    if (plan.steps() > 0) {
      setpoints = plan.outputs(k);
      check(imrep_controller_feedforward(controller, plan.inputs(k).data()));
      for (std::int64_t i = 0; i < sizes.outputs; ++i) {
        trial.setpoints(k, i) = setpoints[i];
      }
    }
    check(imrep_controller_step(controller, setpoints.data(), outputs.data(), present.data(),
                                inputs.data(), &trial.flags[k]));
    for (std::int64_t j = 0; j < sizes.inputs; ++j) {
      trial.inputs(k, j) = inputs[j];
      pushed[j] =
          process.effect_of(j, inputs[j]) - rest[j] + (request.measured[j] != 0 ? 0 : load(j));
    }
    process.advance(pushed);
  }
  return trial;
}

TextRows trial_output_rows(const Trial& trial, const imrep_model* plant) {
  const std::vector<std::string> names = output_names(plant);
  const std::int64_t rows = trial.outputs.rows;
  TextRows table{{"Output", "from", "to", "within 5% after", "overshoot", "error on the way",
                  "error under the load", "error at the end"}};
  for (std::int64_t i = 0; i < trial.outputs.columns; ++i) {
    const double from = trial.setpoints(0, i);
    const double to = trial.setpoints(rows - 1, i);
    const std::int64_t start =
        std::find(trial.setpoints.column(i), trial.setpoints.column(i) + rows, to) -
        trial.setpoints.column(i);
    std::int64_t settled = start;
    double overshoot = 0;
    for (std::int64_t k = start; k < trial.load_row; ++k) {
      const double excess = (trial.outputs(k, i) - to) / (to - from);
      overshoot = std::max(overshoot, excess);
      settled = std::abs(excess) > settled_share ? k + 1 : settled;
    }
    table.push_back({printable(names[i]), number_text(from), number_text(to),
                     from == to ? "-"
                     : settled == trial.load_row
                         ? "never"
                         : number_text(trial.times[settled] - trial.times[start]),
                     from == to ? "-" : percent_text(100 * overshoot),
                     to_text(largest_error(trial, i, 0, trial.load_row), 3),
                     to_text(largest_error(trial, i, trial.load_row, rows), 3),
                     to_text(largest_error(trial, i, rows - 1, rows), 2)});
  }
  return table;
}

TextRows trial_input_rows(const Trial& trial, const imrep_model* plant) {
  const std::vector<std::string> names = input_names(plant);
  TextRows table{{"Input", "least", "most", text("load from t = ", trial.times[trial.load_row])}};
  for (std::int64_t j = 0; j < trial.inputs.columns; ++j) {
    const auto [least, most] =
        std::minmax_element(trial.inputs.column(j), trial.inputs.column(j) + trial.inputs.rows);
    table.push_back(
        {printable(names[j]), number_text(*least), number_text(*most), number_text(trial.load[j])});
  }
  return table;
}

std::vector<Warning> trial_warnings(const Trial& trial, const TrialRequest& request) {
  constexpr double noises = 3;
  const std::int64_t rows = trial.outputs.rows;
  std::vector<Warning> warnings;
  for (std::int64_t i = 0; i < trial.outputs.columns && warnings.empty(); ++i) {
    const double allowed = settled_share * largest_error(trial, i, 0, rows) +
                           (request.noise.empty() ? 0 : noises * request.noise[i]);
    if (largest_error(trial, i, rows - rows / 10, rows) > allowed) {
      warnings.push_back(
          {"not_settled",
           text("output ", i + 1, " has not settled at its set-point by the end: a ",
                "limit holds it back, the trial is too short, or the loop swings on ",
                "this plant and needs a lower --speed")});
    }
  }
  const auto unmet = std::ranges::count_if(
      trial.flags, [](std::int32_t flags) { return (flags & IMREP_STEP_OUTPUT_LIMIT_UNMET) != 0; });
  if (unmet > 0) {
    warnings.push_back({"output_limit_unmet", text("in ", counted(unmet, "step"),
                                                   " an output's limit could not be met")});
  }
  return warnings;
}

}  // namespace imrep::cli
