// What follows from the static curves in front of a model's inputs.
#pragma once

#include <armadillo>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "model/system/model.hpp"

namespace imrep {

inline constexpr std::int64_t most_curve_knots = 10'000;

// v = f(u); NaN stays NaN.
double effect_of(const InputCurve& curve, double input);

// The u of v = f(u). Of a flat piece it is the input that is nearest to `near`. An effect that the
// curve never has, beyond a flat end, gives the edge at which that end begins.
double input_for(const InputCurve& curve, double effect, double near);

// dv/du of each piece; a single 1 for no curve.
arma::vec slopes_of(const InputCurve& curve);

// The piece that holds an input; at a knot, the one to its right.
arma::uword piece_of(const InputCurve& curve, double input);

// That of an input of the model, which is empty where it has none.
const InputCurve& curve_of(const Model& model, arma::uword input);

bool has_curves(const Model& model);

// The first member that breaks the promises of InputCurve, by its name in the model file.
struct CurveFault {
  std::string_view member;
  std::string_view reason;
};
std::optional<CurveFault> fault_of_curve(const InputCurve& curve);

// Inputs, a column each, as the linear part sees them.
arma::mat through_curves(const std::vector<InputCurve>& curves, arma::mat inputs);

}  // namespace imrep
