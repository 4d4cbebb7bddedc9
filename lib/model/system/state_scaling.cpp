#include "model/system/state_scaling.hpp"

#include "model/system/system_scaling.hpp"

namespace imrep {

using arma::uword;

ScaledStates scale_states(const StateSpace& system) {
  ScaledStates scaled{system, scale_system(system).states};
  scaled.system.a %= (1 / scaled.scales) * scaled.scales.t();
  scaled.system.b.each_col() /= scaled.scales;
  scaled.system.c.each_row() %= scaled.scales.t();
  return scaled;
}

StateSpace restricted_to(const StateSpace& system, const InvariantPart& part) {
  return {part.block, part.left * system.b, system.c * part.right, system.d};
}

arma::rowvec column_divisors(const arma::mat& a) {
  arma::rowvec norms(a.n_cols);
  for (uword j = 0; j < a.n_cols; ++j) {
    const double norm = arma::norm(a.col(j));
    norms[j] = norm > 0 ? norm : 1;
  }
  return norms;
}

}  // namespace imrep
