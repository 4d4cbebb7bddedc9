// Analysis, prediction and planning, on systems of known structure and on random ones.
#include <numbers>

#include "capi/handles.hpp"
#include "control/plan/plan.hpp"
#include "model/image/realisation.hpp"
#include "model/simulate/simulation.hpp"
#include "model/system/analysis.hpp"
#include "optimise/box_programme.hpp"
#include "support/checks.hpp"
#include "support/models.hpp"

using namespace imrep;
using namespace imrep::test;
using arma::uword;

namespace {

// Stable, in modal form, with poles over two decades and every mode felt at rest.
StateSpace random_modal_system(Random& random, uword n, uword m, uword p) {
  StateSpace system{arma::zeros(n, n), gaussian(random, n, m), gaussian(random, p, n),
                    arma::zeros(p, m)};
  for (uword k = 0; k < n;) {
    const double speed = std::pow(10.0, random.uniform(-0.5, 1.5));
    const uword last = k + 1 < n && random.uniform() < 0.5 ? k + 1 : k;
    const double real = -speed * (last > k ? random.uniform(0.02, 0.9) : 1);
    system.a(k, last) = speed;
    system.a(last, k) = -speed;
    system.a(k, k) = system.a(last, last) = real;
    system.b.rows(k, last) *= speed;
    k = last + 1;
  }
  return system;
}

StateSpace rotated(const StateSpace& system, Random& random) {
  const arma::mat q = random_orthogonal(random, system.order());
  return {q.t() * system.a * q, q.t() * system.b, system.c * q, system.d};
}

// Every quantity that has a standard error, and those errors.
std::pair<arma::vec, arma::vec> estimates_of(const Model& model) {
  const Poles poles = poles_of(model);
  const Gain gain = gain_of(model);
  const FrequencyResponse response = frequency_response(model, 1, 0, {0, 0.3, 2, 11});
  const auto joined = [](std::initializer_list<arma::mat> parts) {
    arma::vec all;
    for (const arma::mat& part : parts) {
      all = arma::join_cols(all, arma::vectorise(part));
    }
    return all;
  };
  return {joined({arma::real(poles.values), arma::imag(poles.values), gain.values,
                  model.input_delay, response.magnitude, response.phase}),
          joined({poles.real_error, poles.imaginary_error, gain.errors, delay_errors_of(model),
                  response.magnitude_error, response.phase_error})};
}

}  // namespace

BOOST_AUTO_TEST_CASE(standard_errors_match_finite_differences) {
  Random random(1);
  Model model = model_around(rotated(random_modal_system(random, 5, 2, 3), random));
  model.input_delay = {0.4, 0.1};
  BOOST_TEST(arma::find_finite(estimates_of(model).second).is_empty());

  const arma::vec direction = gaussian(random, 8 * 7 + 2, 1);
  model.uncertainty = {arma::regspace<arma::uvec>(0, direction.n_elem - 1), direction};
  const auto moved = [&](double step) {
    const arma::mat change = step * arma::reshape(direction.head(56), 8, 7);
    Model other = model;
    other.system.a += change.submat(0, 0, 4, 4);
    other.system.b += change.submat(0, 5, 4, 6);
    other.system.c += change.submat(5, 0, 7, 4);
    other.system.d += change.submat(5, 5, 7, 6);
    other.input_delay += step * direction.tail(2);
    return estimates_of(other).first;
  };
  BOOST_TEST(relative_error(estimates_of(model).second,
                            arma::abs(moved(1e-6) - moved(-1e-6)) / 2e-6) < 1e-6);
}

BOOST_AUTO_TEST_CASE(a_gain_is_infinite_only_through_an_integrator) {
  // [-1/s^2, 0; 1/s, 3/(s + 2)]
  const StateSpace system{{{0, 0, 0}, {1, 0, 0}, {0, 0, -2}},
                          {{1, 0}, {0, 0}, {0, 1}},
                          {{0, -1, 0}, {1, 0, 3}},
                          arma::zeros(2, 2)};
  Random random(2);
  for (const double rate : {1e-6, 1.0, 1e6}) {
    for (StateSpace form : {system, rotated(system, random)}) {
      form.a *= rate;
      form.b *= rate;
      const arma::mat gain = gain_of(model_around(form)).values;
      BOOST_TEST(gain(0, 0) == -arma::datum::inf);
      BOOST_TEST(gain(1, 0) == arma::datum::inf);
      BOOST_TEST(relative_error(gain.col(1), arma::vec{0, 1.5}) < 1e-12);
    }
  }
}

BOOST_AUTO_TEST_CASE(poles_zeros_and_polynomials_of_an_undamped_plant) {
  // (s^2 + 2) / ((s + 2)(s^2 + 1))
  const StateSpace companion{
      {{0, 1, 0}, {0, 0, 1}, {-2, -1, -2}}, arma::vec{0, 0, 1}, {{2, 0, 1}}, arma::zeros(1, 1)};
  Random random(3);
  const StateSpace system = rotated(companion, random);
  const arma::cx_vec poles = poles_of(model_around(system)).values;
  BOOST_TEST(arma::norm(poles - arma::cx_vec{{0, 1}, {0, -1}, {-2, 0}}) < 1e-13);
  const double root = std::numbers::sqrt2;
  BOOST_TEST(arma::norm(zeros_of(system) - arma::cx_vec{{0, root}, {0, -root}}) < 1e-13);
  const TransferFunction ratio = transfer_function(system, 0, 0);
  BOOST_TEST(relative_error(ratio.numerator, arma::vec{2, 0, 1, 0}) < 1e-13);
  BOOST_TEST(ratio.numerator[3] == 0);
  BOOST_TEST(relative_error(ratio.denominator, arma::vec{2, 1, 2, 1}) < 1e-13);
}

BOOST_AUTO_TEST_CASE(a_jet_obeys_the_state_equations) {
  Random random(4);
  for (uword trial = 0; trial < 60; ++trial) {
    const uword n = trial % 13;
    const uword m = 1 + trial % 3;
    const uword p = 1 + trial % 2;
    Model model = model_around(random_modal_system(random, n, m, p));
    model.system.d = gaussian(random, p, m);
    model.image = image_of(model.system);
    const imrep_model handle{model};
    const arma::mat latent = gaussian(random, m, model.image.n_slices + 1);
    arma::mat w(m + p, 2);
    arma::mat x(n, 2);
    BOOST_TEST(imrep_predict_jet(&handle, 1, latent.memptr(), m, w.memptr(), m + p, x.memptr(),
                                 n) == IMREP_OK);
    const StateSpace& s = model.system;
    const arma::vec u = w.col(0).head(m);
    BOOST_TEST_INFO_SCOPE("trial " << trial);
    BOOST_TEST(relative_error(s.a * x.col(0), x.col(1) - s.b * u) < 1e-8);
    BOOST_TEST(relative_error(s.c * x.col(0) + s.d * u, w.col(0).tail(p)) < 1e-8);
  }
}

BOOST_AUTO_TEST_CASE(plans_for_random_plants_arrive_in_any_units) {
  Random random(5);
  for (uword trial = 0; trial < 40; ++trial) {
    const uword m = 1 + trial % 3;
    const uword p = 1 + random.below(m);
    const double time = std::pow(10.0, random.uniform(-6, 6));
    Model model = model_around(random_modal_system(random, p + random.below(18), m, p));
    const arma::vec output_units = arma::exp10(3 * arma::tanh(gaussian(random, p, 1)));
    model.system.a /= time;
    model.system.b.each_row() %= arma::exp10(3 * arma::tanh(gaussian(random, 1, m))) / time;
    model.system.c.each_col() %= output_units;
    model.input_delay = time * arma::abs(arma::tanh(gaussian(random, m, 1)));
    model.hold = trial % 2 == 0 ? Hold::zoh : Hold::foh;
    PlanRequest request;
    request.to = output_units;
    request.duration = 10 * time;
    request.step = 0.03 * time;
    if (trial % 4 == 3) {
      request.method = PlanMethod::least_cost;
    }
    BOOST_TEST_INFO_SCOPE("trial " << trial);
    const Plan plan = plan_move(model, request);
    const arma::mat inputs =
        arma::join_cols(plan.inputs, arma::repmat(plan.inputs.tail_rows(1), 1000, 1));
    arma::mat outputs = simulate(model, Clock(inputs.n_rows, request.step), inputs).outputs;
    BOOST_TEST(relative_error(outputs.head_rows(plan.outputs.n_rows), plan.outputs) < 1e-8);
    outputs.each_row() /= output_units.t();
    BOOST_TEST(arma::abs(outputs.tail_rows(1001) - 1).max() < 2 * plan.residual + 1e-8);
    BOOST_TEST(plan.residual <= 0.01);
  }
}

BOOST_AUTO_TEST_CASE(a_box_programme_projects_onto_a_simplex) {
  // The nearest point to (1, 0.6, -3) whose entries add up to 1 and are not negative.
  BoxProgramme programme{arma::eye(3, 3), {-1, -0.6, 3},  arma::ones(1, 3),
                         arma::vec{1},    arma::zeros(3), 1e4 * arma::ones(3)};
  const arma::vec nearest = solve_in_box(programme).value_or(arma::zeros(3));
  BOOST_TEST(relative_error(nearest, arma::vec{0.7, 0.3, 0}) < 1e-6);
  programme.targets = {-1e-4};
  BOOST_TEST(!solve_in_box(programme).has_value());
}
