#include "control/owned_solver.hpp"
#include "optimise/box_programme.hpp"
#include "support/checks.hpp"

using namespace imrep;
using namespace imrep::test;

namespace {

// The same programme for the interior-point solver, in the unknowns (w, e, rows w + e).
arma::vec by_interior_point(const arma::mat& rows, const arma::vec& softness,
                            const arma::vec& lower, const arma::vec& upper) {
  const arma::uvec soft = arma::find(softness > 0);
  const arma::uword free = rows.n_cols + soft.n_elem;
  const arma::mat identity = arma::eye(rows.n_rows, rows.n_rows);
  const arma::vec far(free, arma::fill::value(100));
  const arma::vec weights =
      arma::join_cols(arma::ones(rows.n_cols), 1 / softness(soft), arma::zeros(rows.n_rows));
  return solve_in_box({arma::diagmat(weights), arma::zeros(weights.n_elem),
                       arma::join_rows(rows, identity.cols(soft), -identity),
                       arma::zeros(rows.n_rows), arma::join_cols(-far, lower),
                       arma::join_cols(far, upper)})
      .value_or(arma::zeros(free))
      .head(rows.n_cols);
}

}  // namespace

BOOST_AUTO_TEST_CASE(warm_started_solutions_match_an_interior_point_method) {
  Random random(3);
  arma::mat rows = gaussian(random, 20, 6);
  rows.row(1) = 2 * rows.row(0);
  arma::vec softness(20);
  softness.tail(6).fill(0.01);
  OwnedSolver solver(rows, softness);
  arma::vec inside = gaussian(random, 6, 1);
  device::Index most_active = 0;
  for (int step = 0; step < 40; ++step) {
    inside = 0.8 * inside + gaussian(random, 6, 1);
    arma::vec centre = rows * inside;
    centre.tail(6) += 2 * gaussian(random, 6, 1);
    const arma::vec lower = centre - 0.05 - arma::abs(gaussian(random, 20, 1));
    const arma::vec upper = centre + 0.05 + arma::abs(gaussian(random, 20, 1));
    BOOST_TEST((solver.solve(lower.memptr(), upper.memptr(), 200) == device::SOLVER_SOLVED));
    const arma::vec w(solver.state.solution, 6);
    BOOST_TEST(relative_error(w, by_interior_point(rows, softness, lower, upper)) < 1e-5);
    most_active = std::max(most_active, solver.state.size);
  }
  BOOST_TEST(most_active > 6);
}

BOOST_AUTO_TEST_CASE(contradictions_and_a_spent_budget_are_told_apart) {
  OwnedSolver solver(arma::mat{{1, 0}, {0, 1}, {1, 1}}, arma::zeros(3));
  const arma::vec lower{1, 1, -9};
  arma::vec upper{9, 9, 1};
  BOOST_TEST((solver.solve(lower.memptr(), upper.memptr(), 9) == device::SOLVER_INFEASIBLE));
  upper[2] = 9;
  solver_forget(&solver.state);
  BOOST_TEST((solver.solve(lower.memptr(), upper.memptr(), 1) == device::SOLVER_UNFINISHED));
  BOOST_TEST((solver.solve(lower.memptr(), upper.memptr(), 1) == device::SOLVER_SOLVED));
  BOOST_TEST(solver_value(&solver.state, 2) == 2);
}
