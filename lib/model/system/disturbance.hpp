// What follows from a model's disturbance.
#pragma once

#include <armadillo>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "model/system/model.hpp"

namespace imrep {

// The first matrix that breaks the promises of Disturbance, by its name in the model file.
struct DisturbanceFault {
  std::string_view matrix;
  std::string_view reason;
};
std::optional<DisturbanceFault> fault_of_disturbance(const Disturbance& disturbance);

// The disturbance of each output by itself, if no output's innovation moves what another one sees.
// Otherwise the whole, as the only part.
std::vector<Disturbance> separate_parts_of(const Disturbance& disturbance);

// Of left left' + right right', a root r r' with no more columns than rows.
arma::mat root_of_sum(const arma::mat& left, const arma::mat& right);

// Many steps of z[k+1] = a z[k] + noise_root w[k], for white w of unit covariance, as one such
// step.
struct Coasting {
  arma::mat transition;
  arma::mat noise_root;
};
Coasting coasting(const arma::mat& a, const arma::mat& noise_root, std::uint64_t steps);

// One-sided and per radian, so that its integral up to the Nyquist frequency is the variance of
// that output's disturbance. NaN beyond, and where the disturbance is not known.
arma::vec disturbance_spectrum(const Disturbance& disturbance, arma::uword output,
                               const arma::vec& frequencies);

}  // namespace imrep
