#pragma once

#include "model/system/model.hpp"
#include "signal/record/channel_names.hpp"

namespace imrep::test {

// Without an image, offsets or dead times.
inline Model model_around(const StateSpace& system) {
  Model model;
  model.input_names = default_names("u", system.inputs());
  model.output_names = default_names("y", system.outputs());
  model.system = system;
  model.input_offset = model.input_delay = arma::zeros(system.inputs());
  model.output_offset = arma::zeros(system.outputs());
  return model;
}

// The sum of residues[k] / (s - poles[k]).
inline Model model_of_modes(const arma::vec& poles, const arma::vec& residues) {
  return model_around(
      {arma::diagmat(poles), residues, arma::ones(1, poles.n_elem), arma::zeros(1, 1)});
}

// (1 - zero / z) / (1 - pole / z) on white noise of that deviation.
inline Disturbance first_order_disturbance(double step, double pole, double zero,
                                           double deviation) {
  return {step, arma::vec{pole}, arma::vec{pole - zero}, arma::vec{1},
          arma::vec{deviation * deviation}};
}

}  // namespace imrep::test
