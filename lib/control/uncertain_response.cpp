#include "control/uncertain_response.hpp"

#include "model/system/band.hpp"
#include "model/system/output_plants.hpp"

namespace imrep {

using arma::uword;

UncertainResponse::UncertainResponse(const Model& model, const arma::uvec& outputs,
                                     const arma::uvec& inputs, double step)
    : rows_(outputs.n_elem), inputs_(inputs), step_(step) {
  if (model.output_plants.empty()) {
    add_part(model, outputs, 0);
    return;
  }
  for (uword row = 0; row < rows_; ++row) {
    add_part(output_of(model, outputs[row]), {0}, row);
  }
}

void UncertainResponse::add_part(const Model& model, const arma::uvec& outputs, uword first_row) {
  constexpr double shortest = 0.01;  // of the record's step
  const double logged = model.origin.sample_time;
  std::vector<DelayedPlant> plants = nudged_plants(model);
  if (!plants.empty()) {
    plants.insert(plants.begin(), DelayedPlant{model.system, model.input_delay});
  }
  parts_.push_back({first_row, outputs, model.band, {}});
  std::vector<Plant>& own = parts_.back().plants;
  for (const DelayedPlant& whole : plants) {
    DelayedPlant part = part_of(whole, outputs, inputs_);
    if (logged > 0 && step_ < shortest * logged) {
      own.push_back({std::nullopt, {}, Resolvent(part.system), part.delays});
      continue;
    }
    const StateSpace direct{
        {}, arma::mat(0, inputs_.n_elem), arma::mat(outputs.n_elem, 0), part.system.d};
    part.system.d.zeros();
    const DiscreteModel sampled = sampled_in_loop(part, step_);
    own.push_back({SampledResponse(sampled.system), sampled.lags, Resolvent(direct), part.delays});
  }
}

arma::cx_mat UncertainResponse::response(const Plant& plant, double frequency) const {
  arma::cx_mat sum = plant.continuous.transfer_matrix({0, frequency});
  for (uword j = 0; j < sum.n_cols; ++j) {
    sum.col(j) *= std::polar(1.0, -frequency * (plant.delays[j] + step_ / 2));
  }
  if (plant.sampled) {
    sum += plant.sampled->at(frequency * step_) * lag_matrix(plant.lags, frequency * step_);
  }
  return sum;
}

std::vector<arma::cx_mat> UncertainResponse::changes(double frequency) const {
  std::vector<arma::cx_mat> list;
  for (const Part& part : parts_) {
    if (part.plants.empty()) {
      continue;
    }
    const arma::cx_mat nominal = response(part.plants[0], frequency);
    for (std::size_t plant = 1; plant < part.plants.size(); ++plant) {
      list.emplace_back(rows_, inputs_.n_elem).submat(part.first_row, 0, arma::size(nominal)) =
          (response(part.plants[plant], frequency) - nominal) / nudge;
    }
  }
  return list;
}

arma::mat UncertainResponse::unseen(double frequency) const {
  arma::mat errors(rows_, inputs_.n_elem);
  for (const Part& part : parts_) {
    for (uword j = 0; !part.band.frequencies.is_empty() && j < inputs_.n_elem; ++j) {
      for (uword i = 0; i < part.outputs.n_elem; ++i) {
        errors(part.first_row + i, j) =
            unseen_response(part.band, part.outputs[i], inputs_[j], {frequency})[0];
      }
    }
  }
  return errors;
}

}  // namespace imrep
