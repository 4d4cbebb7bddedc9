// What a fit says of the curve in front of one input.
#pragma once

#include <armadillo>

#include "identify/search/automatic.hpp"

namespace imrep {

// If the curve's slopes between neighbouring knots change by x, and the plant is fitted anew,
// the cost changes by x' hessian x - 2 gradient' x, to second order.
struct SlopeEquations {
  arma::mat hessian;
  arma::vec gradient;
};

// `data` are those of the finding, and the knots are in their units.
SlopeEquations slope_equations(const Dataset& data, const Finding& finding, arma::uword input,
                               const arma::vec& knots);

// A column for each piece between the knots: the part of `values` that lies in it, counted from
// zero. The end pieces go on for ever.
arma::mat parts_between(const arma::vec& knots, const arma::vec& values);

}  // namespace imrep
