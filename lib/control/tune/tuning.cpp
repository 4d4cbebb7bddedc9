#include "control/tune/tuning.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "control/tune/loop_response.hpp"
#include "linalg/dense.hpp"
#include "model/image/realisation.hpp"
#include "model/system/steady_state.hpp"
#include "optimise/simplex.hpp"

namespace imrep {
namespace {

struct TuningProblem {
  double frequency;  // the unit of the search
  double step;
  bool derivative;
  double bound;
  double noise_gain;
  double integral_gain;  // a bound too
};

struct RatedPid {
  Pid pid;
  double error = arma::datum::inf;
};

// The unknowns are logarithms: of the integral time, the derivative time, the factor by which the
// filter is longer than its least, and that by which the gain stays below its largest. The gain
// itself follows from the bound, so every point of the search is robust or has no gain at all.
class PidSearch {
 public:
  PidSearch(const LoopSpectrum& spectrum, LoopResponses& responses, const TuningProblem& problem)
      : spectrum_(&spectrum), responses_(&responses), problem_(problem) {}

  // Over a grid of shapes of either sign.
  bool find_start() {
    constexpr double widest = 7.2;
    constexpr int points = 12;
    for (const double sign : {1.0, -1.0}) {
      for (int i = -points / 2; i <= points; ++i) {
        for (int j = -points / 3; j <= (problem_.derivative ? points / 2 : -points / 3); ++j) {
          rate(sign, {widest * i / points, widest * j / points, 0, 0}, best_.error);
        }
      }
    }
    return std::isfinite(best_.error);
  }

  RatedPid refined() {
    constexpr double tolerance = 2e-3;
    const double sign = best_.pid.ki > 0 ? 1 : -1;
    const auto over = [&](const arma::uvec& unknowns, double size) {
      arma::vec place = place_;
      const auto cost = [&](const arma::vec& values) {
        place(unknowns) = values;
        return rate(sign, place, arma::datum::inf);
      };
      simplex_minimum(cost, place_(unknowns), size, tolerance);
    };
    if (problem_.derivative) {
      over({0, 1}, 0.3);
      over({0, 1, 2, 3}, 0.3);
      over({0, 1}, 0.05);
    } else {
      over({0}, 0.3);
      over({0, 3}, 0.3);
    }
    return best_;
  }

 private:
  Pid shape_at(const arma::vec& place) const {
    constexpr double filter_ratio = 10;  // the customary Td / tf
    constexpr double filter_speed = 3;   // beside the loop, where kp is small and Td huge
    Pid shape{1, problem_.frequency * std::exp(-place[0]), 0, 0};
    if (problem_.derivative) {
      shape.kd = std::exp(place[1]) / problem_.frequency;
      const double usual =
          std::min(shape.kd / filter_ratio, 1 / (filter_speed * problem_.frequency));
      // Below half a step, Tustin's rule rings.
      shape.tf = std::max(usual, problem_.step / 2) * std::exp(std::abs(place[2]));
    }
    return shape;
  }

  double rate(double sign, const arma::vec& place, double to_beat) {
    constexpr double farthest = 9;
    constexpr double least_integral_time = -4;  // where kp is as good as none
    if (arma::abs(place).max() > farthest || place[0] < least_integral_time) {
      return arma::datum::inf;
    }
    const Pid shape = shape_at(place).times(sign);
    const auto factors =
        spectrum_->robust_factors(shape, problem_.bound,
                                  std::min(problem_.noise_gain / shape.noise_gain(),
                                           problem_.integral_gain / std::abs(shape.ki)));
    if (!factors) {
      return arma::datum::inf;
    }
    const Pid pid =
        shape.times(std::max(factors->low, factors->high * std::exp(-std::abs(place[3]))));
    if (1 / std::abs(pid.ki) >= to_beat) {  // which the error is at least
      return arma::datum::inf;
    }
    const double error = responses_->load_error(pid, spectrum_->bandwidth(pid));
    if (error < best_.error) {
      best_ = {pid, error};
      place_ = place;
    }
    return std::isnan(error) ? arma::datum::inf : error;
  }

  const LoopSpectrum* spectrum_;
  LoopResponses* responses_;
  TuningProblem problem_;
  RatedPid best_;
  arma::vec place_;
};

// Names the first thing whose change would give a controller.
[[noreturn]] void refuse_tuning(const LoopSpectrum& spectrum, LoopResponses& responses,
                                const TuningProblem& problem, const std::string& loop) {
  const auto solvable = [&](const LoopSpectrum& plants, const TuningProblem& changed) {
    return PidSearch(plants, responses, changed).find_start();
  };
  const std::string type = problem.derivative ? "PID" : "PI";
  const std::string none =
      text("no ", type, " controller keeps the peak sensitivity within ", problem.bound, loop);
  TuningProblem changed = problem;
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

DelayedPlant minimal_pair(const DelayedPlant& whole, const TuningRequest& request,
                          const std::string& loop) {
  DelayedPlant pair = part_of(whole, {request.output}, {request.input});
  if (whole.system.d.n_elem > 1) {
    pair.system = minimal_realisation(pair.system).system;
  }
  require(pair.system.order() > 0 || pair.system.d[0] != 0, Status::no_solution,
          "the model has no response", loop);
  return pair;
}

}  // namespace

Tuning tune(const Model& model, const TuningRequest& request) {
  const std::string loop =
      text(" from ", model.input_names[request.input], " to ", model.output_names[request.output]);
  const DelayedPlant plant = minimal_pair({model.system, model.input_delay}, request, loop);
  const LoopScale scale = loop_scale(plant, request.step, model.origin.sample_time);
  constexpr double no_gain = 1e-7;
  require(std::abs(response_at_rest(plant.system).gain[0]) > no_gain * scale.gain[0],
          Status::no_solution, "the steady gain", loop,
          " is zero, so no controller can hold the output at a set-point");

  // A continuous controller is one whose step is far too short to matter.
  constexpr double instant = 1e-4;
  const double step = request.step > 0 ? request.step : instant / scale.frequency;
  const LoopSpectrum spectrum(plant, UncertainResponse(model, {request.output}, {request.input}),
                              scale, step);
  LoopResponses responses(plant, step);
  // In units of the gain that puts the crossover at the scale's frequency.
  constexpr double pi_noise_gain = 8;
  constexpr double pid_noise_gain = 20;
  const double noise_gain = request.noise_gain.value_or(
      (request.derivative ? pid_noise_gain : pi_noise_gain) / scale.gain[0]);
  // Around a plant with feedthrough, nothing else would bound a continuous integrator.
  constexpr double far_above = 10;
  const TuningProblem problem{
      scale.frequency,
      step,
      request.derivative,
      request.peak_sensitivity,
      noise_gain,
      request.step > 0 ? arma::datum::inf : far_above * scale.frequency * noise_gain};
  PidSearch search(spectrum, responses, problem);
  if (!search.find_start()) {
    refuse_tuning(spectrum, responses, problem, loop);
  }
  RatedPid best = search.refined();
  if (request.derivative) {
    // A derivative that gains nothing only brings noise.
    constexpr double worthwhile = 0.98;
    TuningProblem plain = problem;
    plain.derivative = false;
    if (PidSearch other(spectrum, responses, plain); other.find_start()) {
      const RatedPid rival = other.refined();
      best = best.error < worthwhile * rival.error ? best : rival;
    }
  }

  Tuning tuning;
  tuning.pid = best.pid;
  tuning.pid.kd += 0;  // no negative zero
  tuning.step = request.step;
  tuning.load_error = best.error;
  const double bandwidth = spectrum.bandwidth(best.pid);
  tuning.setpoint_weight = responses.setpoint_weight(best.pid, bandwidth);
  tuning.margins = spectrum.margins(best.pid);
  if (constexpr double of_the_step = 200;
      request.step == 0 && tuning.margins.gain_margin > of_the_step) {
    tuning.margins.gain_margin = arma::datum::inf;
  }
  tuning.responses = step_responses(responses, tuning, bandwidth);
  tuning.sensitivities = spectrum.sensitivities(best.pid);

  const double error = spectrum.relative_error(tuning.margins.crossover);
  require(error < 1, Status::no_solution, "the model is so uncertain that even the sign of the ",
          "response", loop, " is in doubt; identify the plant from a longer or richer record");
  constexpr double large_error = 0.3;
  if (error > large_error) {
    tuning.warnings.push_back(
        {"uncertain_model", text("the model may be off by ", std::lround(100 * error),
                                 "% where the loop crosses over, so the gains are cautious; a "
                                 "longer or richer record would allow a faster loop")});
  }
  constexpr double steady = 1e-3;
  warn_of_interaction(model, request, steady * bandwidth, tuning.warnings);
  return tuning;
}

}  // namespace imrep
