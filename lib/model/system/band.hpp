// What follows from a model's band. A rival lies at two standard errors, so for any quantity
//   error^2 = (first-order error)^2 + (largest distance to a rival / 2)^2 + (unseen part)^2.
#pragma once

#include <armadillo>
#include <functional>
#include <optional>
#include <string_view>

#include "model/system/model.hpp"

namespace imrep {

// The first member that breaks the promises of Band, by its name in the model file.
struct BandFault {
  std::string_view member;
  std::string_view reason;
};
std::optional<BandFault> fault_of_band(const Band& band, const StateSpace& system);

// Band::unseen of one pair of channels, at any angular frequencies.
arma::vec unseen_response(const Band& band, arma::uword output, arma::uword input,
                          const arma::vec& frequencies);

// Its part in the error of a step response, at times from the step.
arma::vec unseen_step_response(const Band& band, arma::uword output, arma::uword input,
                               const arma::vec& times);

// The errors of some `values` of a model, by the rule above. `of_rival` gives the same quantities
// of a model that holds only a rival's plant, and NaN for those on which it has no bearing. An
// empty `unseen` is zero, and so is the first-order error of a model that has a band alone.
arma::vec errors_with_band(const Model& model, const arma::vec& values, arma::vec first_order,
                           const std::function<arma::vec(const Model&)>& of_rival,
                           const arma::vec& unseen = {});

}  // namespace imrep
