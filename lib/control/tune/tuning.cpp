#include "control/tune/tuning.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "base/error.hpp"
#include "control/record_scales.hpp"
#include "control/tune/pole_placement.hpp"
#include "linalg/dense.hpp"
#include "model/image/realisation.hpp"
#include "model/system/output_plants.hpp"
#include "model/system/steady_state.hpp"

namespace imrep {
namespace {

// Names the first thing whose change would give a controller.
[[noreturn]] void refuse_tuning(const LoopSpectrum& spectrum, LoopResponses& responses,
                                const TuningProblem& problem, const TuningRequest& request,
                                const std::string& loop) {
  const auto solvable = [&](const LoopSpectrum& plants, const TuningProblem& changed) {
    return pid_exists(plants, responses, changed);
  };
  const std::string type = problem.derivative ? "PID" : "PI";
  const std::string none =
      text("no ", type, " controller keeps the peak sensitivity within ", problem.bound, loop);
  TuningProblem changed = problem;
  changed.sign = -problem.sign;
  if (problem.sign != 0 && solvable(spectrum, changed)) {
    require(!request.current, Status::no_solution,
            "the model asks for gains of the other sign than the current ones. Those of a "
            "direct-acting controller are negative; if the sign is right, the model is wrong");
    fail(Status::no_solution, other_sign_than_running);
  }
  changed = problem;
  changed.noise_gain *= 100;
  changed.integral_gain *= 100;
  if (solvable(spectrum, changed)) {
    fail(Status::no_solution, none, " with a noise_gain of at most ",
         to_text(problem.noise_gain, 3), "; allow a larger one");
  }
  std::string remedies;
  for (const double bound : {1.4, 1.6, 1.8, 2.0, 2.5, 3.0, 4.0, 5.0, 7.0, 10.0}) {
    changed = problem;
    changed.bound = bound;
    if (bound > problem.bound && solvable(spectrum, changed)) {
      remedies = text("; one exists for ms = ", bound);
      break;
    }
  }
  changed = problem;
  changed.derivative = true;
  changed.noise_gain *= 10;
  if (!problem.derivative && solvable(spectrum, changed)) {
    remedies += "; a PID controller does";
  }
  if (solvable(spectrum.at_one_slope(), problem)) {
    fail(Status::no_solution, none, " at all slopes of the input's curve; set the option inverse, ",
         "or name a level", remedies);
  }
  if (solvable(spectrum.without_uncertainty(), problem)) {
    fail(Status::no_solution, none, " across the model's uncertainty; identify the plant from a ",
         "longer or richer record", remedies);
  }
  fail(Status::no_solution, none, ", since the plant is unstable or undamped and lags too much",
       remedies.empty() ? "; nor does one up to ms = 10, so try a shorter dt or predictive control"
                        : remedies);
}

// Bristol's relative gain: the pair's gain with the other loops open over that with them closed.
void warn_of_interaction(const Model& model, const TuningRequest& request, double frequency,
                         Warnings& warnings) {
  const StateSpace& system = model.system;
  if (system.inputs() < 2 || system.inputs() != system.outputs()) {
    return;
  }
  const arma::cx_mat gain = Resolvent(system).transfer_matrix({0, frequency});
  double relative = arma::datum::inf;
  try {
    const arma::cx_mat identity(arma::size(gain), arma::fill::eye);
    const arma::cx_mat inverse = solve(gain, identity);
    relative =
        (gain(request.output, request.input) * inverse(request.input, request.output)).real();
  } catch (const Error&) {  // the outputs cannot be set apart
  }
  constexpr double mild = 1.5;
  if (!(relative > 1 / mild && relative < mild)) {
    warnings.push_back(
        {"interaction", text("these gains hold with the other loops open, but the pair's relative "
                             "gain is ",
                             to_text(relative, 3),
                             ", so closing them changes this "
                             "loop; choose another pair, or use predictive control")});
  }
}

// Up to where both responses have settled.
arma::mat step_responses(LoopResponses& responses, const Tuning& tuning, double bandwidth) {
  constexpr double settled = 0.01;
  const std::array runs{
      responses.run(tuning.pid, bandwidth, {.setpoint = 1, .weight = tuning.setpoint_weight}),
      responses.run(tuning.pid, bandwidth, {.load = 1})};
  const std::size_t known = std::min(runs[0].output.size(), runs[1].output.size());
  const double peak = arma::abs(arma::vec(runs[1].output)).max();
  std::size_t last = known - 1;
  while (last > 0 && std::abs(runs[0].output[last] - 1) < settled &&
         std::abs(runs[1].output[last]) < settled * peak) {
    --last;
  }
  arma::mat table(std::min(known, 10 + last * 5 / 4), 5);
  for (uword k = 0; k < table.n_rows; ++k) {
    table.row(k) = arma::rowvec{k * runs[0].step, runs[0].input[k], runs[1].input[k],
                                runs[0].output[k], runs[1].output[k]};
  }
  return table;
}

// The pair's plant and then its rivals, each times the slope. `own` is the model of the output.
std::vector<DelayedPlant> minimal_pairs(const Model& model, const Model& own, uword input,
                                        double slope) {
  std::vector<DelayedPlant> pairs = own.band.rivals;
  pairs.insert(pairs.begin(), DelayedPlant{own.system, own.input_delay});
  for (DelayedPlant& pair : pairs) {
    pair = part_of(pair, {0}, {input});
    if (model.system.d.n_elem > 1) {
      pair.system = minimal_realisation(pair.system).system;
    }
    pair.system.b *= slope;
    pair.system.d *= slope;
  }
  return pairs;
}

void warn_of_uncertainty(const LoopSpectrum& spectrum, double bandwidth, const std::string& loop,
                         Tuning& tuning) {
  constexpr double large_error = 0.3;
  require(spectrum.least_relative_error(bandwidth) < 1, Status::no_solution,
          "the model is so uncertain that even the sign of the response", loop,
          " is in doubt; identify the plant from a longer or richer record");
  if (const double error = spectrum.relative_error(tuning.margins.crossover); error > large_error) {
    tuning.warnings.push_back(
        {"uncertain_model", text("the model may be off by ", std::lround(100 * error),
                                 "% where the loop crosses over, so the gains are cautious; a "
                                 "longer or richer record would allow a faster loop")});
  }
}

// An unstable plant needs its gain, however noisy the sensor. So the quiet bound gives way to that
// of the problem where it must.
std::optional<Pid> best_quiet_pid(const LoopSpectrum& spectrum, LoopResponses& responses,
                                  TuningProblem problem, double quiet, Warnings& warnings) {
  const double loudest = problem.noise_gain;
  problem.noise_gain = std::min(quiet, loudest);
  std::optional<Pid> best = best_pid(spectrum, responses, problem);
  while (!best && problem.noise_gain < loudest) {
    problem.noise_gain = std::min(2 * problem.noise_gain, loudest);
    best = best_pid(spectrum, responses, problem);
  }
  if (problem.noise_gain > quiet) {
    warnings.push_back({"noisy_loop",
                        "the plant cannot be held without passing much of the sensor's noise to "
                        "the input; a better sensor would spare the actuator"});
  }
  return best;
}

std::optional<Pid> timed_pid(const DelayedPlant& plant, const LoopSpectrum& spectrum,
                             const TuningProblem& problem, double time, Warnings& warnings) {
  const std::optional<TimedPid> found = pid_for_time(plant, spectrum, problem, time);
  if (found && found->time != time) {
    warnings.push_back(
        {"other_time", text("a closed-loop time of ", time,
                            " would break the bounds on the sensitivity or the noise, "
                            "so these gains are for ",
                            to_text(found->time, 3))});
  }
  return found ? std::optional(found->pid) : std::nullopt;
}

// A filter of under half a step is as good as none, and would make Tustin's rule ring.
std::optional<Pid> present_gains(const Model& model, const TuningRequest& request, double step) {
  if (std::optional<Pid> given = request.current) {
    given->tf = given->kd != 0 ? std::max(given->tf, step / 2) : 0;
    return given;
  }
  const bool inverted = request.inverse && has_curves(model);
  if (model.running && model.system.d.n_elem == 1 && !inverted) {
    return Pid{model.running->kp, model.running->ki};
  }
  return std::nullopt;
}

// The levels, or else the limits, as far as they were logged.
InputRange held_range(const TunedPair& pair, const TuningRequest& request) {
  const InputRange logged = logged_range(pair.curve);
  if (pair.curve.empty()) {
    return logged;
  }
  const InputRange wanted = request.levels.value_or(pair.limits);
  const InputRange held{std::max(wanted.least, logged.least), std::min(wanted.most, logged.most)};
  require(held.least <= held.most, Status::invalid_option, "the curve of ", pair.input,
          " was logged from ", logged.least, " to ", logged.most, ", so nothing is known of it ",
          request.levels ? "at that level" : "within those limits");
  return held;
}

// All but the gain.
TunedPair tuned_pair(const Model& model, const TuningRequest& request) {
  const arma::mat ranges = logged_output_ranges(model);
  TunedPair pair;
  pair.input = model.input_names[request.input];
  pair.output = model.output_names[request.output];
  pair.curve = curve_of(model, request.input);
  pair.inverted = request.inverse && !pair.curve.empty();
  pair.limits = limits_for(pair.curve, request.limits, pair.input);
  pair.held = held_range(pair, request);
  pair.slopes = pair.inverted ? Slopes{} : slopes_within(pair.curve, pair.held);
  require(pair.slopes.steepest > 0, Status::no_solution, "the curve of ", pair.input,
          " is flat at that level, so the input has no effect there");
  pair.input_offset = model.input_offset[request.input];
  pair.output_offset = model.output_offset[request.output];
  const double span = request.limits.most - request.limits.least;
  pair.span_ratio =
      std::isfinite(span + request.output_range) ? request.output_range / span : arma::datum::nan;
  pair.logged_least = ranges(request.output, 0);
  pair.logged_most = ranges(request.output, 1);
  return pair;
}

// The noise's share is one of the effect's range, at the steepest slope.
double quiet_gain_of(const Model& model, const TuningRequest& request, const TunedPair& pair,
                     double frequency) {
  const InputRange effects = effects_of(pair.curve, pair.limits);
  return quiet_noise_gain(model, request.output, request.input, frequency,
                          effects.most - effects.least) /
         pair.slopes.steepest;
}

// Fills in what follows from the gains, the weight and the step.
void assess(const LoopSpectrum& spectrum, LoopResponses& responses, double noise, Tuning& tuning) {
  constexpr double of_the_step = 200;  // a gain margin that a continuous loop does not have
  constexpr double inf = std::numeric_limits<double>::infinity();
  const Pid& pid = tuning.pid;
  tuning.margins = spectrum.margins(pid);
  if (tuning.step == 0 && tuning.margins.gain_margin > of_the_step) {
    tuning.margins.gain_margin = inf;
  }
  tuning.sensitivities = spectrum.sensitivities(pid);
  if (std::isinf(tuning.margins.peak_sensitivity)) {
    tuning.margins = {inf, inf, 0, 0, 0, 0, tuning.margins.crossover};
    tuning.load_error = tuning.load_travel = tuning.noise_travel = inf;
    tuning.responses.set_size(0, 5);
    return;
  }
  const double bandwidth = spectrum.bandwidth(pid);
  tuning.responses = step_responses(responses, tuning, bandwidth);
  tuning.load_error = responses.load_error(pid, bandwidth);
  tuning.load_travel = responses.load_travel(pid, bandwidth);
  const double mean_over_rms = std::sqrt(2 / std::numbers::pi);
  tuning.noise_travel = noise > 0 && tuning.step > 0
                            ? mean_over_rms * noise * spectrum.input_jitter(pid) / tuning.step
                            : arma::datum::nan;
}

}  // namespace

Tuning tune(const Model& model, const TuningRequest& request) {
  if (!request.force) {
    require_reliable(model);
  }
  const std::string loop =
      text(" from ", model.input_names[request.input], " to ", model.output_names[request.output]);
  Tuning tuning;
  TunedPair& pair = tuning.pair = tuned_pair(model, request);
  const Model own = output_of(model, request.output);
  const std::vector<DelayedPlant> plants =
      minimal_pairs(model, own, request.input, pair.slopes.steepest);
  const DelayedPlant& plant = plants[0];
  require(plant.system.order() > 0 || plant.system.d[0] != 0, Status::no_solution,
          "the model has no response", loop);
  const LoopScale scale = loop_scale(plant, request.step, model.origin.sample_time);
  constexpr double no_gain = 1e-7;
  const double gain = response_at_rest(plant.system).gain[0];
  require(std::abs(gain) > no_gain * scale.gain[0], Status::no_solution, "the steady gain", loop,
          " is zero, so no controller can hold the output at a set-point");
  pair.gain = gain / pair.slopes.steepest;

  // A continuous controller is one whose step is far too short to matter.
  constexpr double instant = 1e-4;
  const double step = request.step > 0 ? request.step : instant / scale.frequency;
  const LoopSpectrum spectrum(plants, UncertainResponse(own, {0}, {request.input}, step), scale,
                              step, pair.slopes);
  LoopResponses responses(plant, step);
  // In units of the gain that puts the crossover at the scale's frequency.
  constexpr double pi_noise_gain = 8;
  constexpr double pid_noise_gain = 20;
  const double noise_gain = request.noise_gain.value_or(
      (request.derivative ? pid_noise_gain : pi_noise_gain) / scale.gain[0]);
  // Around a plant with feedthrough, nothing else would bound a continuous integrator.
  constexpr double far_above = 10;
  const std::optional<Pid> present = present_gains(model, request, step);
  TuningProblem problem{
      scale.frequency,
      step,
      request.derivative,
      request.series,
      request.current ? std::copysign(1.0, present->kp + present->ki)
                      : running_sign(model, scale.frequency),
      request.peak_sensitivity,
      noise_gain,
      request.step > 0 ? arma::datum::inf : far_above * scale.frequency * noise_gain};

  std::optional<Pid> best;
  if (request.closed_loop_time) {
    problem.derivative = false;
    best = timed_pid(plant, spectrum, problem, *request.closed_loop_time, tuning.warnings);
    require(best || !pid_exists(spectrum, responses, problem), Status::no_solution,
            "no closed-loop time gives robust gains", loop, "; leave the option out");
  } else {
    const double quiet =
        request.noise_gain ? noise_gain : quiet_gain_of(model, request, pair, scale.frequency);
    best = best_quiet_pid(spectrum, responses, problem, quiet, tuning.warnings);
  }
  if (!best) {
    refuse_tuning(spectrum, responses, problem, request, loop);
  }

  const double bandwidth = spectrum.bandwidth(*best);
  const double noise = output_noise(model)[request.output];
  tuning.pid = *best;
  tuning.pid.kd += 0;  // no negative zero
  tuning.step = request.step;
  tuning.setpoint_weight = responses.setpoint_weight(*best, bandwidth);
  assess(spectrum, responses, noise, tuning);
  if (present) {
    Tuning current;
    current.pair = tuning.pair;
    current.pid = *present;
    current.step = request.step;
    assess(spectrum, responses, noise, current);
    if (std::isinf(current.margins.peak_sensitivity)) {
      tuning.warnings.push_back(
          {"current_unstable",
           "the current gains are unstable on the model. If they have held the loop steady, the "
           "model is wrong, or they are not in the parallel form and the units of the record"});
    }
    tuning.current = std::make_shared<const Tuning>(std::move(current));
  }
  warn_of_uncertainty(spectrum, bandwidth, loop, tuning);
  warn_beyond_log(pair.curve, request.levels.value_or(pair.limits), pair.input + " may go",
                  tuning.warnings);
  constexpr double steady = 1e-3;
  warn_of_interaction(model, request, steady * bandwidth, tuning.warnings);
  return tuning;
}

}  // namespace imrep
