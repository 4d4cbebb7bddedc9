#include "model/image/realisation.hpp"

#include "linalg/dense.hpp"
#include "linalg/polynomial.hpp"
#include "support/known_pencils.hpp"

using namespace imrep;
using namespace imrep::test;

namespace {

arma::cx_mat response_at(const StateSpace& system, std::complex<double> s) {
  const auto complex = [](const arma::mat& a) { return arma::conv_to<arma::cx_mat>::from(a); };
  arma::cx_mat shifted = complex(-system.a);
  shifted.diag() += s;
  return complex(system.c) * imrep::solve(shifted, complex(system.b)) + complex(system.d);
}

arma::cx_mat response_at(const arma::cube& image, std::complex<double> s) {
  const arma::cx_mat value = polynomial_value(image, s).st();
  return imrep::solve(arma::cx_mat(value.head_cols(image.n_cols)),
                      arma::cx_mat(value.tail_cols(value.n_cols - image.n_cols)))
      .st();
}

// Over the four decades below `rate`.
template <class Other>
double mismatch(const Other& other, const StateSpace& system, double rate = 1) {
  double gap = 0;
  double size = 0;
  for (const double frequency : arma::logspace(-4, 0, 13)) {
    const std::complex<double> s = std::complex(0.05, 1.0) * frequency * rate;
    const arma::cx_mat expected = response_at(system, s);
    gap = std::max(gap, arma::abs(response_at(other, s) - expected).max());
    size = std::max(size, arma::abs(expected).max());
  }
  return gap / size;
}

// Real poles and pairs, over three decades.
StateSpace modal_system(Random& random, uword n, uword m, uword p) {
  arma::mat a;
  while (a.n_rows < n) {
    const double speed = std::pow(10.0, random.uniform(-3, 0));
    const double damping = random.uniform(0.02, 1);
    const bool pair = a.n_rows + 1 < n && random.below(2) == 0;
    a = block_diagonal(a,
                       speed * (pair ? arma::mat{{-damping, damping * damping - 1}, {1, -damping}}
                                     : arma::mat(1, 1, arma::fill::value(-1))));
  }
  return {a, gaussian(random, n, m), gaussian(random, p, n), gaussian(random, p, m)};
}

StateSpace in_other_units(Random& random, const StateSpace& system, double rate) {
  const arma::vec x = random_scales(random, system.order(), 3);
  const arma::vec u = random_scales(random, system.inputs(), 3);
  const arma::vec y = random_scales(random, system.outputs(), 3);
  return {rate * system.a % (x * (1 / x).t()), rate * system.b % (x * u.t()),
          system.c % (y * (1 / x).t()), system.d % (y * u.t())};
}

// [g / s; g; s g; s^2 g] with g = 1 / (s + 2)^4, each row in companion form.
StateSpace four_rows_of_one_lag() {
  StateSpace system{{}, arma::mat(0, 1), {}, arma::zeros(4, 1)};
  for (uword row = 0; row < 4; ++row) {
    const uword n = row == 0 ? 5 : 4;
    arma::mat a(n, n, arma::fill::zeros);
    a.diag(1).ones();
    a.row(n - 1).tail(4) = arma::rowvec{-16, -32, -24, -8};
    const arma::mat identity = arma::eye(n, n);
    system.a = block_diagonal(system.a, a);
    system.b = arma::join_cols(system.b, identity.col(n - 1));
    system.c = block_diagonal(system.c, identity.row(row == 0 ? 0 : row - 1));
  }
  return system;
}

arma::mat coefficients_of(const arma::cube& image) {
  return {image.memptr(), image.n_rows, image.n_slices};
}

}  // namespace

BOOST_AUTO_TEST_CASE(the_papers_plant_has_its_image) {
  const StateSpace plant{{{0, 1, 0}, {-1, 0, 1}, {0, 0, -2}},
                         arma::vec{0, 0, 1},
                         arma::rowvec{1, 0, 1},
                         arma::zeros(1, 1)};
  BOOST_TEST(relative_error(coefficients_of(image_of(plant)), {{2, 1, 2, 1}, {2, 0, 1, 0}}) <
             1e-14);
  Warnings warnings;
  BOOST_TEST(mismatch(image_of(plant, 1e-3, &warnings), plant) > 1e-5);
  BOOST_TEST(warnings.at(0).code == "inaccurate_image");
}

BOOST_AUTO_TEST_CASE(images_agree_with_their_systems_in_any_units) {
  Random random(1);
  for (uword trial = 0; trial < 62; ++trial) {
    const uword n = trial / 2;
    const uword m = 1 + random.below(5);
    const double rate = std::pow(10.0, random.uniform(-2, 6));
    const StateSpace system =
        in_other_units(random, modal_system(random, n, m, 1 + random.below(5)), rate);
    const arma::cube image = image_of(system);
    BOOST_TEST_CONTEXT("trial " << trial) {
      BOOST_TEST(image.n_cols == m);
      BOOST_TEST(arma::accu(column_degrees(image)) == n);
      BOOST_TEST(mismatch(image, system, rate) < 1e-10);
      BOOST_TEST(mismatch(state_space_of(image), system, rate) < 1e-8);
      BOOST_TEST(arma::approx_equal(minimal_realisation(system).system.a, system.a, "absdiff", 0));
    }
  }
}

BOOST_AUTO_TEST_CASE(dependent_inputs_integrators_and_weak_modes_have_images) {
  Random random(2);
  for (int trial = 0; trial < 10; ++trial) {
    StateSpace plain = modal_system(random, 12, 4, 2);
    plain.a = block_diagonal(plain.a.submat(0, 0, 9, 9), {{0, 1}, {0, 0}});
    plain.b.col(0).zeros();
    plain.b.col(2) = 3 * plain.b.col(1);
    plain.b.rows(0, 1) *= 1e-7;
    const StateSpace system = in_other_units(random, plain, 1e5);
    const arma::cube image = image_of(system);
    BOOST_TEST(arma::conv_to<Indices>::from(arma::sort(column_degrees(image))) ==
               (Indices{0, 0, 6, 6}));
    BOOST_TEST(mismatch(image, system, 1e5) < 1e-9);
  }
}

BOOST_AUTO_TEST_CASE(a_pole_at_rounding_level_does_not_hide_a_zero) {
  const StateSpace system{
      {{1e-17, 1}, {0, 0}}, arma::ones(2, 1), arma::eye(1, 2), arma::zeros(1, 1)};
  BOOST_TEST(relative_error(coefficients_of(image_of(system)), {{0, 0, 1}, {1, 1, 0}}) < 1e-14);
}

BOOST_AUTO_TEST_CASE(order_17_reduces_to_5) {
  const StateSpace system = four_rows_of_one_lag();
  const Reduction reduction = minimal_realisation(system);
  BOOST_TEST(reduction.uncontrollable_poles.n_elem == 12U);
  BOOST_TEST(arma::abs(reduction.uncontrollable_poles + 2).max() < 1e-2);
  BOOST_TEST(reduction.warnings.size() == 1U);
  const arma::mat expected = arma::join_cols(arma::rowvec{0, 16, 32, 24, 8, 1}, arma::eye(4, 6));
  BOOST_TEST(relative_error(coefficients_of(image_of(reduction.system)), expected) < 1e-12);
  const Reduction dual =
      minimal_realisation({system.a.t(), system.c.t(), system.b.t(), system.d.t()});
  BOOST_TEST(dual.unobservable_poles.n_elem == 12U);
}

BOOST_AUTO_TEST_CASE(hidden_parts_are_removed_and_named) {
  Random random(3);
  for (int trial = 0; trial < 20; ++trial) {
    // State 0 is unobservable, and state 5 uncontrollable.
    StateSpace plain{gaussian(random, 6, 6), gaussian(random, 6, 2), gaussian(random, 2, 6),
                     arma::zeros(2, 2)};
    plain.a.col(0) = arma::vec{-3, 0, 0, 0, 0, 0};
    plain.c.col(0).zeros();
    plain.a.row(5) = arma::rowvec{0, 0, 0, 0, 0, 0.5};
    plain.b.row(5).zeros();
    const arma::mat q = trial == 0 ? arma::eye(6, 6) : random_orthogonal(random, 6);
    const StateSpace system =
        in_other_units(random, {q * plain.a * q.t(), q * plain.b, plain.c * q.t(), plain.d}, 1e3);
    const Reduction reduction = minimal_realisation(system);
    BOOST_TEST(root_error(reduction.uncontrollable_poles, arma::cx_vec{{500, 0}}) < 1e-9);
    BOOST_TEST(root_error(reduction.unobservable_poles, arma::cx_vec{{-3000, 0}}) < 1e-9);
    BOOST_TEST(mismatch(reduction.system, system, 1e4) < 1e-10);
    BOOST_TEST(reduction.warnings.at(0).message.find("unstable") != std::string::npos);
  }
}

BOOST_AUTO_TEST_CASE(a_weak_mode_stays_unless_it_is_rounding_or_under_the_tolerance) {
  const auto order_with = [](double coupling, double tolerance) {
    const StateSpace system{arma::diagmat(arma::vec{-1, -2}), arma::vec{1, coupling},
                            arma::ones(1, 2), arma::zeros(1, 1)};
    return minimal_realisation(system, tolerance).system.order();
  };
  BOOST_TEST(order_with(1e-17, 0) == 1U);
  BOOST_TEST(order_with(1e-10, 0) == 2U);
  BOOST_TEST(order_with(1e-10, 1e-4) == 1U);
}

BOOST_AUTO_TEST_CASE(an_improper_image_has_no_state_space) {
  arma::cube differentiator(2, 1, 2, arma::fill::zeros);
  differentiator(0, 0, 0) = 1;
  differentiator(1, 0, 1) = 1;
  BOOST_TEST(refuses([&] { state_space_of(differentiator); }, Status::no_solution, "improper"));
}
