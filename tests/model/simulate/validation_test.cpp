// Fits and predictions against records made by the closed form of each mode.
#include "model/simulate/validation.hpp"

#include "model/simulate/prediction_errors.hpp"
#include "support/checks.hpp"
#include "support/models.hpp"

using namespace imrep;
using namespace imrep::test;
using arma::uword;

namespace {

constexpr double step = 0.1;
const double missing = arma::datum::nan;

arma::vec even_stamps(uword samples) {
  return step * arma::regspace(0, samples - 1.0);
}

// Of a model_of_modes under held inputs, which are noise less `feedback` times the first mode.
Record exact_record(const Model& model, const arma::vec& stamps, arma::vec state, Random& random,
                    double feedback = 0) {
  Record record{Clock::from_stamps(stamps.memptr(), stamps.n_elem),
                gaussian(random, stamps.n_elem, 1), arma::zeros(stamps.n_elem, 1)};
  const arma::vec poles = model.system.a.diag();
  for (uword k = 0; k < stamps.n_elem; ++k) {
    record.outputs[k] = arma::accu(state);
    record.inputs[k] -= feedback * state[0];
    if (k + 1 < stamps.n_elem) {
      const arma::vec growth = arma::exp(poles * (stamps[k + 1] - stamps[k]));
      state = growth % state + (growth - 1) / poles % model.system.b * record.inputs[k];
    }
  }
  return record;
}

arma::mat free_responses(const Model& model, const arma::vec& stamps) {
  return arma::exp(stamps * model.system.a.diag().t());
}

double percent_by_definition(const arma::vec& measured, const arma::vec& error) {
  return 100 * (1 - arma::norm(error) / arma::norm(measured - arma::mean(measured)));
}

}  // namespace

BOOST_AUTO_TEST_CASE(the_state_is_the_least_squares_one) {
  Random random(1);
  Model model = model_of_modes({-0.05, -1}, {0.2, 3});
  model.output_offset = {7};
  const arma::vec stamps = even_stamps(700) + 0.02 * arma::sin(even_stamps(700) * 77);
  const arma::vec state{1, -2};
  Record record = exact_record(model, stamps, state, random);
  const arma::vec noise = 0.3 * gaussian(random, 700, 1);
  record.outputs += 7 + noise;
  record.outputs.rows(5, 30).fill(missing);
  const arma::uvec known = arma::find_finite(record.outputs);
  const arma::mat modes = free_responses(model, stamps(known));
  const arma::vec shift = arma::solve(modes, noise(known));

  const Validation validation = validate(model, record);
  BOOST_TEST(!validation.predictor);
  BOOST_TEST(relative_error(validation.initial_state, state + shift) < 1e-9);
  BOOST_TEST(validation.fit[0] ==
                 percent_by_definition(record.outputs(known), noise(known) - modes * shift),
             boost::test_tools::tolerance(1e-9));
}

BOOST_AUTO_TEST_CASE(each_stretch_has_a_state_of_its_own) {
  Random random(2);
  const Model model = model_of_modes({-0.1, -2}, {1, 1});
  const arma::vec stamps = even_stamps(600);
  const Record whole = exact_record(model, stamps, {3, 1}, random);
  const arma::uvec logged = arma::find(stamps < 20 || stamps > 35);
  const arma::vec times = stamps(logged);
  const Record record{Clock::from_stamps(times.memptr(), times.n_elem), whole.inputs(logged),
                      whole.outputs(logged)};
  const Validation validation = validate(model, record);
  BOOST_TEST(relative_error(validation.response.outputs, record.outputs) < 1e-9);
  BOOST_TEST(relative_error(validation.initial_state, arma::vec{3, 1}) < 1e-9);
  BOOST_TEST(blind_fit(model, record).fit[0] > 100 - 1e-5);
  const Record two{Clock(2, step), whole.inputs.head_rows(2), whole.outputs.head_rows(2)};
  BOOST_TEST(refuses([&] { validate(model, two); }, Status::insufficient_data, "2 states"));
}

BOOST_AUTO_TEST_CASE(a_spare_slow_pole_gains_nothing_in_the_blind_fit) {
  Random random(3);
  const Model plain = model_of_modes({-1}, {1});
  const Model padded = model_of_modes({-1, 0.01}, {1, 0});
  const arma::vec stamps = even_stamps(1000);
  Record record = exact_record(plain, stamps, {0}, random);
  // The load comes after the samples that set the state.
  const arma::vec load = 0.01 * arma::clamp(stamps - 30, 0, 100);
  record.outputs += load;
  BOOST_TEST(validate(padded, record).fit[0] > validate(plain, record).fit[0] + 20);
  for (const uword known : {0, 100, 300}) {
    const uword scored = 1000 - (known > 0 ? known : 200);
    const double expected = percent_by_definition(
        record.outputs.tail_rows(scored), load.tail(scored) - arma::mean(load.tail(scored)));
    for (const Model* model : {&plain, &padded}) {
      const BlindFit blind = blind_fit(*model, record, known);
      BOOST_TEST(blind.fit[0] == expected, boost::test_tools::tolerance(1e-8));
      BOOST_TEST(arma::uvec(arma::find_finite(blind.estimate)).n_elem == scored);
    }
  }
  BOOST_TEST(blind_fit(model_of_modes({-1}, {-50}), record).fit[0] == -100);
}

BOOST_AUTO_TEST_CASE(bad_samples_are_left_out_of_their_own_record_only) {
  Random random(4);
  Model model = model_of_modes({-1}, {1});
  Record record = exact_record(model, even_stamps(300), {0}, random);
  record.outputs[100] = -9999;
  BadSamples sentinel;
  sentinel.channel = sentinel.count = 1;
  sentinel.first = 100;
  sentinel.value = -9999;
  model.origin.bad_samples = {sentinel};
  BOOST_TEST(validate(model, record).fit[0] > 100 - 1e-8);
  BOOST_TEST(blind_fit(model, record).fit[0] > 100 - 1e-8);
  record.outputs[100] = -999;
  BOOST_TEST(validate(model, record).fit[0] < 1);
}

BOOST_AUTO_TEST_CASE(the_predictor_is_exact_without_noise) {
  Random random(5);
  const Model model = model_of_modes({0.8, -0.3}, {1, 2});
  const arma::vec stamps = even_stamps(900) + 0.02 * arma::sin(even_stamps(900) * 77);
  Record record = exact_record(model, stamps, {0.5, -1}, random, 3);
  const arma::vec truth = record.outputs;
  record.outputs.rows(200, 203).fill(missing);
  const Validation validation = validate(model, record);
  BOOST_TEST(validation.predictor);
  BOOST_TEST(relative_error(validation.response.outputs, truth) < 1e-9);
  BOOST_TEST(relative_error(validation.initial_state, arma::vec{0.5, -1}) < 1e-9);
  BOOST_TEST(std::isnan(blind_fit(model, record).fit[0]));
}

BOOST_AUTO_TEST_CASE(the_predictor_mirrors_the_unstable_pole) {
  Random random(6);
  Model model = model_of_modes({2}, {1});
  Record record = exact_record(model, even_stamps(500), {0}, random, 5);
  const arma::vec noise = 0.1 * gaussian(random, 500, 1);
  record.outputs += noise;
  // The errors are the noise through (z - pole) / (z - 1 / pole), once the start is forgotten.
  const double pole = std::exp(2 * step);
  arma::vec expected = noise;
  for (uword k = 1; k < 500; ++k) {
    expected[k] += expected[k - 1] / pole - pole * noise[k - 1];
  }
  const arma::vec errors = record.outputs - validate(model, record).response.outputs;
  BOOST_TEST(relative_error(errors.tail(300), expected.tail(300)) < 1e-9);
  model.disturbance = {step, {}, {}, {}, arma::vec{0.01}};
  const PredictionErrors result = prediction_errors_of(model, record);
  BOOST_TEST(relative_error(result.deviations.tail_rows(1), arma::vec{0.1 * pole}) < 1e-9);
}

BOOST_AUTO_TEST_CASE(the_predictor_says_nothing_in_a_long_gap_and_recovers) {
  Random random(7);
  const Model model = model_of_modes({2}, {1});
  Record record = exact_record(model, even_stamps(6000), {0}, random, 5);
  record.outputs.rows(100, 5500).fill(missing);
  const arma::vec predicted = validate(model, record).response.outputs;
  BOOST_TEST(arma::uvec(arma::find_finite(predicted.rows(200, 5501))).is_empty());
  BOOST_TEST(relative_error(predicted.tail(400), record.outputs.tail_rows(400)) < 1e-8);
}

BOOST_AUTO_TEST_CASE(several_outputs_give_back_their_innovations) {
  constexpr uword samples = 400;
  Random random(9);
  Model model = model_around({{}, arma::mat(0, 1), arma::mat(2, 0), arma::vec{1, -2}});
  const arma::mat root{{1, 0}, {50, 80}};
  for (const double coupling : {0.0, 0.002}) {
    const Disturbance disturbance{step,
                                  {{0.99, 0}, {0, -0.5}},
                                  {{0.4, coupling}, {0, 0.2}},
                                  arma::eye(2, 2),
                                  root * root.t()};
    model.disturbance = disturbance;
    const arma::mat innovations = gaussian(random, samples, 2) * root.t();
    Record record{Clock(samples, step), gaussian(random, samples, 1), innovations};
    arma::vec state(2, arma::fill::zeros);
    for (uword k = 0; k < samples; ++k) {
      record.outputs.row(k) += arma::trans(state + model.system.d * record.inputs[k]);
      state = disturbance.a * state + disturbance.k * innovations.row(k).t();
    }
    record.outputs(50, 1) = missing;
    const PredictionErrors result = prediction_errors_of(model, record);
    BOOST_TEST(relative_error(result.errors.tail_rows(200), innovations.tail_rows(200)) < 1e-9);
    BOOST_TEST(relative_error(result.deviations.tail_rows(1), arma::rowvec{1, std::hypot(50, 80)}) <
               1e-8);
  }
}

// With covariance L L' of the known samples, the innovations are diag(L) L^-1 d, and the most
// likely state is the least squares one after L^-1.
BOOST_AUTO_TEST_CASE(prediction_errors_are_those_of_the_cholesky_factor) {
  constexpr uword samples = 160;
  constexpr double pole = 0.95;
  constexpr double zero = 0.6;
  Random random(8);
  Model model = model_of_modes({-0.2, -3}, {1, 2});
  const arma::vec stamps = even_stamps(samples);
  Record record = exact_record(model, stamps, {1, 1}, random);
  const arma::vec disturbance = arma::cumsum(gaussian(random, samples, 1));
  record.outputs += disturbance;
  record.outputs.rows(40, 52).fill(missing);
  record.outputs[90] = missing;
  const arma::uvec known = arma::find_finite(record.outputs);
  const arma::vec residual = record.outputs - validate(model, record).response.outputs;
  BOOST_TEST(relative_error(prediction_errors_of(model, record).errors(known), residual(known)) ==
             0);

  model.disturbance = first_order_disturbance(step, pole, zero, 2);
  const double tail = (pole - zero) * (pole - zero) / (1 - pole * pole);
  arma::vec by_lag = (pole - zero + pole * tail) * arma::exp(std::log(pole) * (stamps / step - 1));
  by_lag[0] = 1 + tail;
  const arma::mat root =
      arma::chol(4 * arma::mat(arma::toeplitz(by_lag)).submat(known, known), "lower");
  const arma::mat modes = arma::solve(root, free_responses(model, stamps(known)));
  arma::vec white = arma::solve(root, disturbance(known));
  white -= arma::vec(modes * arma::solve(modes, white));

  const PredictionErrors result = prediction_errors_of(model, record);
  BOOST_TEST(relative_error(result.deviations(known), root.diag()) < 1e-8);
  BOOST_TEST(relative_error(result.errors(known), root.diag() % white) < 1e-7);
  BOOST_TEST(std::isnan(result.errors[90]));
}
