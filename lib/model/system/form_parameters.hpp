// The numbers by which engineers know a model of a named form:
//   fopdt        K exp(-L s) / (T s + 1)
//   sopdt        K exp(-L s) / ((T s + 1) (T2 s + 1)), or over s^2 / w^2 + 2 zeta s / w + 1
//   integrating  K exp(-L s) / s, or over s (T s + 1)
#pragma once

#include <armadillo>
#include <array>
#include <string_view>

#include "model/system/model.hpp"

namespace imrep {

// K, T, T2 (the shorter), w, zeta and L.
inline constexpr std::array<std::string_view, 6> form_parameter_names{
    "gain", "time_constant", "time_constant_2", "frequency", "damping", "delay"};

// In the order of the names; NaN for those that the model does not have.
struct FormParameters {
  arma::vec values;
  arma::vec errors;
};
FormParameters form_parameters_of(const Model& model, arma::uword output, arma::uword input);

}  // namespace imrep
