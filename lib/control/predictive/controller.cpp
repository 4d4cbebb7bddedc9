#include "control/predictive/controller.hpp"

#include <cmath>
#include <utility>

#include "base/format.hpp"
#include "control/input_range.hpp"
#include "control/loop_design.hpp"
#include "model/system/output_plants.hpp"

namespace imrep {
namespace {

void complete_limits(const Model& model, ControlRequest& request, Warnings& warnings) {
  for (const arma::uword j : request.moved) {
    const InputCurve& curve = curve_of(model, j);
    const InputRange stated{request.input_min[j], request.input_max[j]};
    const std::string name = curve.empty() ? "" : model.input_names[j];
    const InputRange limits = limits_for(curve, stated, name);
    request.input_min[j] = limits.least;
    request.input_max[j] = limits.most;
    warn_beyond_log(curve, limits, name + " may go", warnings);
    if (!curve.empty() && (std::isnan(stated.least) || std::isnan(stated.most))) {
      warnings.push_back(
          {"logged_limits", text(name, " is kept from ", limits.least, " to ", limits.most,
                                 ", where its curve is known and has an effect; input_min and "
                                 "input_max set other limits")});
    }
  }
}

// Why the controller cannot run on the output plants; empty if it can.
std::string obstacle_to_exact_delays(const Model& model, const ControlRequest& request) {
  if (model.output_plants.empty()) {
    return "";
  }
  if (!output_plants_are_stabilisable(model)) {
    return "the outputs share a mode that does not decay";
  }
  const TappedModel taps = tapped(model);
  const arma::vec& delays = taps.model.input_delay;
  arma::vec longest(model.system.inputs());
  double shortest = delays.max();
  for (arma::uword tap = 0; tap < delays.n_elem; ++tap) {
    const arma::uword j = taps.sources[tap];
    longest[j] = std::max(longest[j], delays[tap]);
    shortest = arma::any(request.moved == j) ? std::min(shortest, delays[tap]) : shortest;
  }
  const arma::vec waits = arma::clamp(longest - shortest, 0, arma::datum::inf) / request.step + 2;
  return arma::accu(waits) <= LookAhead::most_waiting
             ? ""
             : text("the dead times differ by over ", LookAhead::most_waiting, " steps in all");
}

LoopDesign design_for(const Model& model, ControlRequest request, Warnings& warnings) {
  if (!request.force) {
    require_reliable(model);
  }
  complete_limits(model, request, warnings);
  const std::string obstacle = obstacle_to_exact_delays(model, request);
  if (obstacle.empty()) {
    return {model, std::move(request)};
  }
  if (has_pair_delays(model)) {
    warnings.push_back({"approximate_delays",
                        obstacle + ", so the controller has the finite model's approximation of "
                                   "each pair's dead time"});
  }
  return {finite_part_of(model), std::move(request)};
}

}  // namespace

Controller::Controller(const Model& model, const ControlRequest& request)
    : design_(design_for(model, request, warnings_)),
      input_names_(model.input_names),
      output_names_(model.output_names),
      running_(std::make_unique<Running>()) {
  Running& running = *running_;
  running.tables = loop_tables(model, design_, running.list);
  running.sensors.resize(design_.plant.outputs());
  running.memory.allocate([&](device::Pool* pool) {
    loop_lay_out(&running.loop, &running.tables, running.sensors.data(), pool);
  });
  loop_restart(loop());
  warn_of_design();
}

void Controller::warn_of_design() {
  constexpr double fragile = 2;
  const LoopPlant& plant = design_.plant;
  if (const LoopPeaks& peaks = design_.weights.peaks; peaks.worst_sensitivity > fragile) {
    warnings_.push_back(
        {"fragile_loop",
         text("the loop's peak sensitivity is up to ", to_text(peaks.worst_sensitivity, 3),
              ", so a small change of the plant may make it swing; ",
              design_.request.speed != 1 ? "choose a speed nearer to 1"
              : peaks.sensitivity <= fragile
                  ? "identify the plant from a longer or richer record"
                  : "the plant is hard to hold with this much lag, and a shorter dt may help")});
  }
  format::Row unknown;
  for (const arma::uword j : design_.request.moved) {
    if (running_->tables.roles[j] == device::INPUT_HELD) {
      unknown.push_back(input_names_[j]);
    }
  }
  if (plant.doubtful > 0) {
    unknown.emplace_back("a combination of the inputs");
  }
  if (!unknown.empty()) {
    warnings_.push_back(
        {"unknown_effect",
         text("the effect of ", format::list(unknown, " and of "),
              " is within its own error, so that stays where it is; a record with larger moves "
              "would let the controller use it")});
  }
  const arma::uword independent = plant.moved.n_elem - plant.idle.n_cols;
  if (independent < plant.outputs()) {
    warnings_.push_back(
        {"too_few_inputs",
         text("the inputs can set only ", independent, " of the ", plant.outputs(),
              " outputs freely, so the outputs settle at a compromise; output_weight shifts it")});
  }
}

}  // namespace imrep
