// Convex quadratic programmes over a box, by a primal-dual interior-point method.
#pragma once

#include <armadillo>
#include <optional>

namespace imrep {

// Minimise x' hessian x / 2 + gradient' x where equations x = targets and lower <= x <= upper.
// The hessian is positive semidefinite. The equations are independent, and the
// bounds finite with lower < upper.
struct BoxProgramme {
  arma::mat hessian;
  arma::vec gradient;
  arma::mat equations;
  arma::vec targets;
  arma::vec lower;
  arma::vec upper;
};

// Lets equation i be missed by up to slack[i], through one more unknown each.
void loosen_equations(BoxProgramme& programme, const arma::vec& slack);

// Empty where no point inside the box meets the equations.
std::optional<arma::vec> solve_in_box(const BoxProgramme& programme);

}  // namespace imrep
