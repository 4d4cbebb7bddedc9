#include "linalg/dense.hpp"

#include "support/checks.hpp"

using namespace imrep;
using namespace imrep::test;

BOOST_AUTO_TEST_CASE(exponential_matches_closed_forms) {
  for (const double angle : {1e-3, 1.0, 200.0}) {
    const arma::mat badly_scaled{{0, 1e8 * angle}, {-1e-8 * angle, 0}};
    const arma::mat unit{{1, 1e8}, {1e-8, 1}};
    const arma::mat rotation{{std::cos(angle), std::sin(angle)},
                             {-std::sin(angle), std::cos(angle)}};
    BOOST_TEST(relative_error(exponential(badly_scaled) / unit, rotation) < 1e-12);
  }
  const arma::mat jordan{{-2, 1}, {0, -2}};
  BOOST_TEST(relative_error(exponential(jordan), std::exp(-2) * arma::mat{{1, 1}, {0, 1}}) < 1e-14);
}

BOOST_AUTO_TEST_CASE(triangular_factor_keeps_the_gram_matrix) {
  Random random(1);
  for (const uword rows : {0, 2, 40}) {
    const arma::mat a = gaussian(random, rows, 5);
    const arma::mat r = triangular_factor(a);
    BOOST_TEST(relative_error(r.t() * r, a.t() * a) < 1e-14);
  }
}

BOOST_AUTO_TEST_CASE(least_squares_returns_the_least_norm) {
  BOOST_TEST(relative_error(least_squares(arma::ones(2, 2), arma::vec{1, 3}), arma::vec{1, 1}) <
             1e-14);
}

BOOST_AUTO_TEST_CASE(equal_real_eigenvalues_keep_real_vectors) {
  const Eigen found = eigen(-arma::eye(3, 3));
  for (const arma::cx_mat& vectors : {found.vectors, found.left_vectors}) {
    BOOST_TEST(relative_error(arma::abs(arma::real(vectors)), arma::eye(3, 3)) == 0);
    BOOST_TEST(arma::norm(arma::imag(vectors), "fro") == 0);
  }
}

BOOST_AUTO_TEST_CASE(nan_and_inf_never_reach_lapack) {
  for (const double bad : {arma::datum::nan, arma::datum::inf}) {
    const arma::mat a{{1, bad}, {0, 1}};
    BOOST_TEST(refuses([&] { thin_svd(a); }, Status::numerical_failure, "NaN or Inf"));
    BOOST_TEST(refuses([&] { thin_qr(a); }, Status::numerical_failure, "NaN or Inf"));
    BOOST_TEST(refuses([&] { eigenvalues(a); }, Status::numerical_failure, "NaN or Inf"));
    BOOST_TEST(refuses([&] { imrep::solve(a, a); }, Status::numerical_failure, "NaN or Inf"));
    BOOST_TEST(refuses([&] { exponential(a); }, Status::numerical_failure, "NaN or Inf"));
  }
}
