#include "optimise/simplex.hpp"

#include "support/checks.hpp"

using namespace imrep;
using namespace imrep::test;

BOOST_AUTO_TEST_CASE(the_simplex_finds_a_kink_beside_a_wall) {
  const auto cost = [](const arma::vec& x) {
    return x[0] > 1.2 ? arma::datum::inf : std::abs(x[0] - 1) + std::pow(x[1] + 2 * x[0], 2);
  };
  BOOST_TEST(relative_error(simplex_minimum(cost, {0, 0}, 0.5, 1e-6), arma::vec{1, -2}) < 1e-3);
}
