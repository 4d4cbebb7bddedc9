#include "control/nudged_plants.hpp"

#include <algorithm>

namespace imrep {

using arma::uword;

std::vector<DelayedPlant> nudged_plants(const Model& model) {
  const uword n = model.system.order();
  const uword rows = n + model.system.outputs();
  const uword matrix_entries = rows * (n + model.system.inputs());
  const Uncertainty& uncertainty = model.uncertainty;
  std::vector<DelayedPlant> plants;
  for (uword direction = 0; direction < uncertainty.factor.n_cols; ++direction) {
    DelayedPlant plant{model.system, model.input_delay};
    StateSpace& system = plant.system;
    for (uword k = 0; k < uncertainty.entries.n_elem; ++k) {
      const double change = nudge * uncertainty.factor(k, direction);
      const uword entry = uncertainty.entries[k];
      const uword i = entry % rows;
      const uword j = entry / rows;
      if (entry >= matrix_entries) {
        double& delay = plant.delays(entry - matrix_entries);
        delay = std::abs(delay + change);
      } else if (i < n) {
        (j < n ? system.a(i, j) : system.b(i, j - n)) += change;
      } else {
        (j < n ? system.c(i - n, j) : system.d(i - n, j - n)) += change;
      }
    }
    plants.push_back(std::move(plant));
  }
  return plants;
}

UncertainResponse::UncertainResponse(const Model& model)
    : resolvents_{Resolvent(model.system)}, delays_{model.input_delay} {
  for (const DelayedPlant& plant : nudged_plants(model)) {
    resolvents_.emplace_back(plant.system);
    delays_.push_back(plant.delays);
  }
}

arma::cx_mat UncertainResponse::value_of(std::size_t plant, double frequency) const {
  arma::cx_mat response = resolvents_[plant].transfer_matrix({0, frequency});
  for (uword j = 0; j < response.n_cols; ++j) {
    response.col(j) *= std::polar(1.0, -frequency * delays_[plant][j]);
  }
  return response;
}

std::vector<arma::cx_mat> UncertainResponse::changes(double frequency) const {
  const arma::cx_mat nominal = value(frequency);
  std::vector<arma::cx_mat> list;
  for (std::size_t plant = 1; plant < resolvents_.size(); ++plant) {
    list.emplace_back((value_of(plant, frequency) - nominal) / nudge);
  }
  return list;
}

}  // namespace imrep
