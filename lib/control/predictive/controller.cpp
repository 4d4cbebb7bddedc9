#include "control/predictive/controller.hpp"

#include <utility>

#include "base/format.hpp"
#include "control/loop_design.hpp"

namespace imrep {
namespace {

LoopDesign design_if_reliable(const Model& model, ControlRequest request) {
  if (!request.force) {
    require_reliable(model);
  }
  return {model, std::move(request)};
}

}  // namespace

Controller::Controller(const Model& model, ControlRequest request)
    : design_(design_if_reliable(model, std::move(request))),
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
