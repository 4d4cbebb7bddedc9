#include "control/nudged_plants.hpp"

namespace imrep {

using arma::uword;

DelayedPlant part_of(const DelayedPlant& plant, const arma::uvec& outputs,
                     const arma::uvec& inputs) {
  const StateSpace& system = plant.system;
  return {{system.a, system.b.cols(inputs), system.c.rows(outputs), system.d(outputs, inputs)},
          plant.delays(inputs)};
}

namespace {

DelayedPlant moved_along(const Model& model, uword direction, double distance) {
  const uword n = model.system.order();
  const uword rows = n + model.system.outputs();
  const uword matrix_entries = rows * (n + model.system.inputs());
  DelayedPlant plant{model.system, model.input_delay};
  StateSpace& system = plant.system;
  for (uword k = 0; k < model.uncertainty.entries.n_elem; ++k) {
    const double change = distance * model.uncertainty.factor(k, direction);
    const uword entry = model.uncertainty.entries[k];
    const uword i = entry % rows;
    const uword j = entry / rows;
    if (entry >= matrix_entries) {
      plant.delays(entry - matrix_entries) += change;
    } else if (i < n) {
      (j < n ? system.a(i, j) : system.b(i, j - n)) += change;
    } else {
      (j < n ? system.c(i - n, j) : system.d(i - n, j - n)) += change;
    }
  }
  return plant;
}

}  // namespace

// A dead time of zero can move only one way.
std::vector<DelayedPlant> nudged_plants(const Model& model) {
  std::vector<DelayedPlant> plants;
  for (uword direction = 0; direction < model.uncertainty.factor.n_cols; ++direction) {
    DelayedPlant plant = moved_along(model, direction, nudge);
    if (plant.delays.min() < 0) {
      plant = moved_along(model, direction, -nudge);
      plant.delays = arma::abs(plant.delays);
    }
    plants.push_back(std::move(plant));
  }
  return plants;
}

}  // namespace imrep
