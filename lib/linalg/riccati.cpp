#include "linalg/riccati.hpp"

namespace imrep {

// The structure-preserving doubling algorithm: after k rounds, `cost` is that of 2^k steps, and
// `power` falls like the closed loop's transition over as many. It needs no inverse of a, which
// a dead time makes singular.
std::optional<arma::mat> solve_discrete_riccati(const arma::mat& a, const arma::mat& b,
                                                const arma::mat& q) {
  constexpr int most_doublings = 40;
  constexpr double died_out = 1e-9;  // the error of the cost is its square
  const arma::uword n = a.n_rows;
  arma::mat power = a;
  arma::mat reach = b * b.t();
  arma::mat cost = q;
  for (int k = 0; k < most_doublings; ++k) {
    arma::mat coupling = reach * cost;
    coupling.diag() += 1;
    const arma::mat both = arma::join_rows(power, reach);
    arma::mat solved;
    if (!coupling.is_finite() || !both.is_finite() ||
        !arma::solve(solved, coupling, both,
                     arma::solve_opts::fast + arma::solve_opts::no_approx)) {
      break;
    }
    const arma::mat carried = solved.head_cols(n);
    const arma::mat spread = solved.tail_cols(n);
    const arma::mat more_cost = power.t() * cost * carried;
    const arma::mat more_reach = power * spread * power.t();
    cost += (more_cost + more_cost.t()) / 2;
    reach += (more_reach + more_reach.t()) / 2;
    power = power * carried;
    if (cost.is_finite() && power.is_finite() && arma::norm(power, "fro") < died_out) {
      return cost;
    }
  }
  return std::nullopt;
}

}  // namespace imrep
