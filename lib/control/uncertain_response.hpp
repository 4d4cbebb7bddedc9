// How far the response that a sampled controller meets may be from the model's.
#pragma once

#include <armadillo>
#include <optional>
#include <vector>

#include "control/loop_design.hpp"

namespace imrep {

// The samples of a record may pin the sampled response where they leave the continuous one open,
// as with a pole beyond the Nyquist frequency. So the errors are those of the sampled plant.
// It refers to the model.
class UncertainResponse {
 public:
  UncertainResponse(const Model& model, const arma::uvec& outputs, const arma::uvec& inputs,
                    double step);

  // What one standard error in each direction adds to the response.
  std::vector<arma::cx_mat> changes(double frequency) const;

  // The standard error, of unknown phase, that each entry has where the record showed nothing.
  arma::mat unseen(double frequency) const;

 private:
  // The feedthrough stays continuous, since its samples jump with the dead time. So does the rest
  // at a step so short that a nudge would drown in the rounding of the sampled plant.
  struct Plant {
    std::optional<SampledResponse> sampled;
    arma::uvec lags;
    Resolvent continuous;
    arma::vec delays;
  };

  arma::cx_mat response(const Plant& plant, double frequency) const;

  const Band* band_;
  arma::uvec outputs_;
  arma::uvec inputs_;
  double step_;
  std::vector<Plant> plants_;  // the model's own comes first
};

}  // namespace imrep
