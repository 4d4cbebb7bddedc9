#include "experiment/excitation.hpp"

#include <bit>

#include "experiment/excitation_order.hpp"
#include "signal/record/spline.hpp"
#include "support/checks.hpp"

using namespace imrep;
using namespace imrep::test;
using arma::uword;

BOOST_AUTO_TEST_CASE(splines_interpolate_and_reproduce_polynomials_with_their_derivatives) {
  Random random(1);
  arma::vec sites(15);
  sites.imbue([&, k = 0]() mutable { return (k++ + random.uniform(-0.3, 0.3)) / 14; });
  const arma::vec t = arma::linspace(-0.05, 1.05, 50);
  for (uword degree = 0; degree <= 9; ++degree) {
    const arma::mat values = arma::join_rows(arma::pow(sites, degree), gaussian(random, 15, 1));
    const Spline spline(sites, values, degree);
    BOOST_TEST(relative_error(spline(sites), values) < 1e-12);
    for (uword k = 0; k <= std::min<uword>(degree, 3); ++k) {
      const double factor = std::tgamma(degree + 1) / std::tgamma(degree - k + 1);
      BOOST_TEST(relative_error(spline(t, k).col(0), factor * arma::pow(t, degree - k)) < 1e-9);
    }
    BOOST_TEST(spline(t, degree + 1).is_zero());
  }
  BOOST_TEST(refuses([&] { Spline(sites, sites, 15); }, Status::insufficient_data, "16 points"));
  BOOST_TEST(refuses([&] { Spline(-sites, sites, 3); }, Status::invalid_data, "must increase"));
}

BOOST_AUTO_TEST_CASE(random_splines_pass_through_the_random_values) {
  const arma::mat signals = random_splines({131, 2, 7}, 7, 14);
  Random random(7);
  for (uword j = 0; j < 2; ++j) {
    for (uword k = 0; k < 14; ++k) {
      BOOST_TEST(std::abs(signals(10 * k, j) - random.uniform(-1, 1)) < 1e-13);
    }
  }
}

// The bits are part of the interface: a seed names one experiment, on any platform and version.
BOOST_AUTO_TEST_CASE(a_seed_gives_the_same_bits) {
  const auto checksum = [](const arma::mat& signals) {
    std::uint64_t sum = 0;
    for (const double value : signals) {
      sum = 1099511628211 * sum + std::bit_cast<std::uint64_t>(value);
    }
    return sum;
  };
  BOOST_TEST(checksum(random_splines({500, 2, 3}, 7, 14)) == 3294605880818694114U);
  BOOST_TEST(checksum(multisines({500, 2, 3}, 1, 100, 10)) == 17954325485564348019U);
  BOOST_TEST(checksum(binary_sequences({500, 2, 3}, 9, 2)) == 7710162562058289152U);
}

BOOST_AUTO_TEST_CASE(multisines_have_equal_lines_that_no_two_inputs_share) {
  const arma::mat signals = multisines({1025, 2, 1}, 3, 200, 12);
  BOOST_TEST(arma::abs(signals).max() == 1);
  const arma::mat spectrum = arma::abs(arma::cx_mat(arma::fft(signals.head_rows(1024))));
  const arma::umat present = spectrum.head_rows(513) > 1e-11;
  BOOST_TEST(arma::all(arma::sum(present) == 12));
  const arma::uvec lines = arma::find(arma::sum(present, 1) == 1);
  BOOST_TEST(lines.n_elem == 24);
  BOOST_TEST(lines.front() == 3);
  BOOST_TEST(lines.back() == 200);
  BOOST_TEST(std::abs(arma::accu(spectrum.col(0)) / spectrum.col(0).max() - 24) < 1e-10);
}

BOOST_AUTO_TEST_CASE(binary_sequences_have_a_two_valued_autocorrelation) {
  for (uword stages = 2; stages <= 11; ++stages) {
    const uword period = (uword{1} << stages) - 1;
    const arma::vec bits = binary_sequences({2 * period, 1, stages}, stages, 1);
    double worst = 0;
    for (uword shift = 1; shift < period; ++shift) {
      const double sum = arma::dot(bits.head(period), bits.subvec(shift, shift + period - 1));
      worst = std::max(worst, std::abs(sum + 1));
    }
    BOOST_TEST(worst == 0);
  }
}

BOOST_AUTO_TEST_CASE(the_order_of_excitation_is_that_of_theory) {
  const arma::vec t = arma::linspace(0, 1, 2001);
  BOOST_TEST(excitation_order_of(arma::ones(100)) == 0);
  BOOST_TEST(excitation_order_of(arma::pow(t, 3)) == 3);
  for (const uword lines : {1, 2, 5}) {
    BOOST_TEST(excitation_order_of(multisines({2001, 1, 1}, 2, 60, lines)) == 2 * lines);
    BOOST_TEST(excitation_order_of(multisines({2001, 2, 1}, 2, 60, lines)) == 2 * lines);
  }
  BOOST_TEST(excitation_order_of(binary_sequences({2001, 1, 1}, 3, 1)) == 6);
  BOOST_TEST(excitation_order_of(random_splines({9426, 1, 1}, 7, 14)) >= 7);
  const arma::mat one = random_splines({2001, 1, 1}, 3, 100);
  BOOST_TEST(excitation_order_of(one) == highest_tested_order(1));
  BOOST_TEST(excitation_order_of(arma::join_rows(one, 2 * one)) == 0);
}
