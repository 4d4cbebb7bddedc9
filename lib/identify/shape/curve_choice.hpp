// The simplest curve that a fit's equations ask for.
#pragma once

#include <armadillo>

#include "identify/shape/slope_equations.hpp"

namespace imrep {

// An input's range in pieces, on which its curves are compared.
struct InputGrid {
  arma::vec knots;   // its levels, if it has few; fewer than three for an input that shows no curve
  arma::vec values;  // all that are known
  arma::vec line;    // the slope of a curve's best straight line is line' (its slopes)
};

InputGrid grid_of(const Dataset& data, arma::uword input, arma::uword most_pieces);

struct CurveChoice {
  InputCurve curve;   // empty for a straight line
  double gain = 0;    // in cost, over the present curve
  double change = 0;  // from the present curve, as a share of the input's spread
};

// Among a straight line, smooth bends, and up to five corners between pieces that may be flat.
// `equations` hold around the present curve. All prices are multiplied by the factor. Without an
// `offset`, the curve passes through zero.
CurveChoice best_curve(const InputGrid& grid, const SlopeEquations& equations,
                       const InputCurve& present, double price_factor, bool offset);

}  // namespace imrep
