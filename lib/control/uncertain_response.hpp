// How far the response that a sampled controller meets may be from the model's.
#pragma once

#include <armadillo>
#include <optional>
#include <vector>

#include "control/loop_design.hpp"

namespace imrep {

// The samples of a record may pin the sampled response where they leave the continuous one open,
// as with a pole beyond the Nyquist frequency. So the errors are those of the sampled plant.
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

  // The outputs that share a plant: all, or where each has its own, one.
  struct Part {
    arma::uword first_row;
    arma::uvec outputs;  // as its band counts them
    Band band;
    std::vector<Plant> plants;  // its own and then the nudged ones, if there are any
  };

  void add_part(const Model& model, const arma::uvec& outputs, arma::uword first_row);
  arma::cx_mat response(const Plant& plant, double frequency) const;

  arma::uword rows_;
  arma::uvec inputs_;
  double step_;
  std::vector<Part> parts_;
};

}  // namespace imrep
