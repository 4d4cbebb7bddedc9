#include "identify/checks/loop_checks.hpp"

#include <algorithm>
#include <cmath>

#include "identify/checks/model_warnings.hpp"
#include "identify/checks/response_checks.hpp"
#include "model/system/discretisation.hpp"

namespace imrep {
namespace {

using arma::uword;

// Whether the error after a step of the set-point grows within the length of the log. A slower
// growth is nothing that the log could have shown.
bool runs_away(const Model& model, const ControlLaw& law) {
  constexpr uword most_steps = 20000;
  const double step = model.origin.sample_time;
  const DiscreteModel plant = discretise(model.system, model.input_delay, Hold::zoh, step);
  const uword steps = std::min(model.origin.samples, most_steps);
  const uword lag = plant.lags[0];
  arma::vec inputs(steps + lag, arma::fill::zeros);
  arma::vec state(plant.system.order(), arma::fill::zeros);
  double integral = 0;
  double last = 1;
  for (uword k = 0; k < steps; ++k) {
    const double error = 1 - arma::dot(plant.system.c, state);
    integral += (error + last) / 2 * step;
    inputs[k + lag] = law.kp * error + law.ki * integral + law.kd * (error - last) / step;
    state = plant.system.a * state + plant.system.b * inputs[k];
    last = error;
    if (!(std::abs(error) < 10)) {
      return true;
    }
  }
  return false;
}

// The time at which a stretch begins in which the input ramps over much of its range, and the
// output stands still. A wandering load also moves the input, but not at a steady pace.
std::optional<double> standstill_in(const Record& record) {
  constexpr uword blocks = 12;
  const arma::uvec known = arma::find_finite(record.inputs.col(0) + record.outputs.col(0));
  if (known.n_elem < 10 * blocks) {
    return std::nullopt;
  }
  const arma::vec u = arma::cumsum(record.inputs.elem(known));
  const arma::vec y = arma::cumsum(record.outputs.elem(known));
  const double travel = arma::range(record.inputs.elem(known));
  const double swing = arma::range(record.outputs.elem(known));
  const double noise = arma::median(arma::abs(arma::diff(arma::vec(record.outputs.elem(known)))));
  for (uword length = known.n_elem / (2 * blocks); length >= std::max<uword>(known.n_elem / 300, 5);
       length = 2 * length / 3) {
    for (uword first = 0; first + blocks * length < known.n_elem; first += length) {
      const arma::uvec edges = first + length * arma::regspace<arma::uvec>(0, blocks);
      const arma::vec moves = arma::diff(u(edges), 2) / length;
      const arma::vec levels = arma::diff(y(edges)) / length;
      if (std::abs(arma::accu(moves)) > 0.25 * travel &&
          arma::min(moves / arma::mean(moves)) > 0.25 &&
          arma::range(levels) < std::clamp(4 * noise, 0.03 * swing, 0.15 * swing)) {
        return record.start + record.clock[known[first]];
      }
    }
  }
  return std::nullopt;
}

// Whether the output makes most of its moves just before the input's steps, and in step with them.
// A plant's own slow answer to the steps before is as large after them.
bool leads_its_input(const Record& record, uword input, uword output) {
  const arma::vec u = record.inputs.unsafe_col(input);
  const arma::vec y = record.outputs.unsafe_col(output);
  for (uword span = 2; span <= 32; span *= 2) {
    std::vector<double> before;
    double after = 0;
    double earlier = 0;
    for (uword k = 2 * span + 1; k + span < u.n_elem; ++k) {
      const double step = u[k] - u[k - 1];
      const double around = y[k + span] - y[k - 1] + y[k - 1 - span] - y[k - 1 - 2 * span];
      if (step != 0 && u[k - 1] == u[k - 1 - 2 * span] && u[k] == u[k + span] &&
          !std::isnan(around)) {
        earlier += (y[k - 1 - span] - y[k - 1 - 2 * span]) / step;
        before.push_back((y[k - 1] - y[k - 1 - span]) / step);
        after += (y[k + span] - y[k - 1]) / step;
      }
    }
    const arma::vec moves(before);
    if (moves.n_elem >= 4 &&
        std::abs(arma::accu(moves)) > 2 * (std::abs(after) + std::abs(earlier)) &&
        std::abs(arma::mean(moves)) * std::sqrt(moves.n_elem) > 6 * arma::stddev(moves)) {
      return true;
    }
  }
  return false;
}

}  // namespace

void check_loop(Model& model, const Dataset& data, const Feedback& feedback) {
  if (feedback.law) {
    model.running = {feedback.law->kp, feedback.law->ki};
  }
  if (!feedback.excited) {
    add_doubt(model, "unexcited_loop",
              "the log is of a loop in automatic that nothing excites, so it shows the controller "
              "and not the plant",
              "move the set-point a few times, and log it");
  }
  if (feedback.possible && model.system.order() == 0 && model.input_delay.is_zero()) {
    add_doubt(model, "unexcited_loop",
              "input and output move together at once, so the log cannot tell a plant from a "
              "proportional controller",
              "log steps of the input, or moves of the set-point");
  }
  for (uword pair = 0; !feedback.present && pair < model.system.d.n_elem; ++pair) {
    const uword j = pair % model.system.inputs();
    const uword i = pair / model.system.inputs();
    // With a dead time as long as the steps are apart, the answer to the step before comes then.
    if (model.origin.fit[i] < 80 && std::ranges::any_of(data.records, [&](const Record& record) {
          return leads_its_input(record, j, i);
        })) {
      add_doubt(model, "late_input",
                text(model.output_names[i], " moves before ", model.input_names[j], " does"),
                "see whether the input reaches the log late, or the columns are swapped");
    }
  }
  if (!feedback.present || model.system.inputs() > 1 || model.system.outputs() > 1) {
    return;
  }
  for (const Record& record : data.records) {
    if (const std::optional<double> time = standstill_in(record)) {
      add_doubt(
          model, "sticking_valve",
          text(model.input_names[0], " travels while ", model.output_names[0],
               " stands still, from time ", to_text(*time, 13), " on, as with a sticking valve"),
          "have the valve checked, or choose rows without such a stretch");
    }
  }
  if (feedback.sign * response_sign(model) < 0 ||
      (feedback.law && runs_away(model, *feedback.law))) {
    add_doubt(model, "loop_mismatch", "the controller that held the loop would not hold this model",
              "move the set-point further, and log it");
  }
}

}  // namespace imrep
