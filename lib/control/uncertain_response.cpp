#include "control/uncertain_response.hpp"

#include "model/system/band.hpp"

namespace imrep {

using arma::uword;

UncertainResponse::UncertainResponse(const Model& model, const arma::uvec& outputs,
                                     const arma::uvec& inputs, double step)
    : band_(&model.band), outputs_(outputs), inputs_(inputs), step_(step) {
  constexpr double shortest = 0.01;  // of the record's step
  const double logged = model.origin.sample_time;
  std::vector<DelayedPlant> plants = nudged_plants(model);
  plants.insert(plants.begin(), DelayedPlant{model.system, model.input_delay});
  for (const DelayedPlant& whole : plants) {
    DelayedPlant part = part_of(whole, outputs, inputs);
    if (logged > 0 && step < shortest * logged) {
      plants_.push_back({std::nullopt, {}, Resolvent(part.system), part.delays});
      continue;
    }
    const StateSpace direct{
        {}, arma::mat(0, inputs.n_elem), arma::mat(outputs.n_elem, 0), part.system.d};
    part.system.d.zeros();
    const DiscreteModel sampled = sampled_in_loop(part, step);
    plants_.push_back(
        {SampledResponse(sampled.system), sampled.lags, Resolvent(direct), part.delays});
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
  const arma::cx_mat nominal = response(plants_[0], frequency);
  std::vector<arma::cx_mat> list;
  for (std::size_t plant = 1; plant < plants_.size(); ++plant) {
    list.emplace_back((response(plants_[plant], frequency) - nominal) / nudge);
  }
  return list;
}

arma::mat UncertainResponse::unseen(double frequency) const {
  arma::mat errors(outputs_.n_elem, inputs_.n_elem);
  for (uword j = 0; j < inputs_.n_elem; ++j) {
    for (uword i = 0; i < outputs_.n_elem; ++i) {
      errors(i, j) = unseen_response(*band_, outputs_[i], inputs_[j], {frequency})[0];
    }
  }
  return errors;
}

}  // namespace imrep
