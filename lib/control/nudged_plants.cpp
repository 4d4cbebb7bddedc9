#include "control/nudged_plants.hpp"

#include <algorithm>

namespace imrep {

using arma::uword;

DelayedPlant part_of(const DelayedPlant& plant, const arma::uvec& outputs,
                     const arma::uvec& inputs) {
  const StateSpace& system = plant.system;
  return {{system.a, system.b.cols(inputs), system.c.rows(outputs), system.d(outputs, inputs)},
          plant.delays(inputs)};
}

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

UncertainResponse::UncertainResponse(const Model& model, const arma::uvec& outputs,
                                     const arma::uvec& inputs) {
  std::vector<DelayedPlant> plants = nudged_plants(model);
  plants.insert(plants.begin(), DelayedPlant{model.system, model.input_delay});
  for (const DelayedPlant& plant : plants) {
    const DelayedPlant part = part_of(plant, outputs, inputs);
    resolvents_.emplace_back(part.system);
    delays_.push_back(part.delays);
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
