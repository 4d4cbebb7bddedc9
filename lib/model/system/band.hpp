// What follows from a model's band.
#pragma once

#include <armadillo>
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

}  // namespace imrep
