#include "identify/ladder/direct.hpp"
#include "identify/stream/stream.hpp"
#include "support/jet_fixtures.hpp"

using namespace imrep;
using namespace imrep::test;

namespace {

constexpr uword samples = 1500;

Record noisy_response(Random& random, const StateSpace& plant, double noise = 0.02) {
  Record record = exact_record(plant, random_levels(random, samples, 1, 20), 1);
  record.outputs += noise * arma::stddev(record.outputs.col(0)) * gaussian(random, samples, 1);
  return record;
}

// Of the direct method and of a stream.
std::array<Model, 2> models_of(const Record& record, std::optional<uword> order = {}) {
  StreamSettings settings;
  settings.identify.order = order;
  settings.identify.max_order = 4;
  Stream stream(1, 1, 1, settings);
  stream.add(view_of(record.inputs, record.outputs));
  return {identify_direct({{"u"}, {"y"}, {record}}, settings.identify),
          stream_model(stream, settings)};
}

StateSpace lag(double rate) {
  return {arma::vec{-rate}, arma::vec{0.1}, arma::vec{1}, arma::vec{0}};
}

bool warns(const Model& model, const std::string& code) {
  return std::ranges::count(model.warnings, code, &Warning::code) > 0;
}

}  // namespace

BOOST_AUTO_TEST_CASE(a_hum_and_a_trend_are_no_part_of_the_plant) {
  Random random(1);
  const arma::vec t = arma::regspace(0, samples - 1);
  for (const arma::vec& disturbance : {arma::vec(0.5 * arma::sin(0.07 * t)), arma::vec(1e-3 * t)}) {
    Record record = noisy_response(random, lag(0.1));
    record.outputs += disturbance;
    for (const Model& model : models_of(record)) {
      BOOST_REQUIRE(model.system.order() == 1U);
      BOOST_TEST(response_error(model.system, lag(0.1)) < 0.02);
      BOOST_TEST(model.system.a(0, 0) == -0.1, boost::test_tools::tolerance(0.02));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_given_order_keeps_its_undriven_modes_with_a_warning) {
  Random random(2);
  Record record = noisy_response(random, lag(0.1));
  record.outputs += 0.5 * arma::sin(0.07 * arma::regspace(0, samples - 1));
  for (const Model& model : models_of(record, 3)) {
    BOOST_TEST(model.system.order() == 3U);
    BOOST_TEST(warns(model, "uncertain_pole"));
    BOOST_TEST(!warns(model, "unstable"));
  }
}

BOOST_AUTO_TEST_CASE(driven_integrators_and_undamped_pairs_stay_on_the_axis) {
  Random random(3);
  const StateSpace pair{{{0, 0.05}, {-0.05, 0}}, arma::vec{0, 0.05}, {{1, 0}}, arma::vec{0}};
  for (const StateSpace& plant : {lag(0), pair}) {
    for (const Model& model : models_of(noisy_response(random, plant))) {
      BOOST_REQUIRE(model.system.order() == plant.order());
      BOOST_TEST(arma::real(eigenvalues(model.system.a)).is_zero());
      BOOST_TEST(response_error(model.system, plant) < 0.04);
      BOOST_TEST(model.warnings.empty());
    }
  }
}

BOOST_AUTO_TEST_CASE(a_lag_that_the_data_cannot_tell_from_an_integrator_is_warned_of) {
  Random random(4);
  for (int trial = 0; trial < 3; ++trial) {
    for (const Model& model : models_of(noisy_response(random, lag(0.5 / samples), 1))) {
      BOOST_REQUIRE(model.system.order() == 1U);
      BOOST_TEST(model.system.a(0, 0) < 0);
      BOOST_TEST(warns(model, "uncertain_gain"));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_slow_lag_that_the_data_fix_has_no_warning) {
  Random random(5);
  const double rate = 5.0 / samples;
  for (const Model& model : models_of(noisy_response(random, lag(rate)))) {
    BOOST_REQUIRE(model.system.order() == 1U);
    BOOST_TEST(model.system.a(0, 0) == -rate, boost::test_tools::tolerance(0.03));
    BOOST_TEST(model.warnings.empty());
  }
}

BOOST_AUTO_TEST_CASE(the_answer_to_an_early_step_is_not_taken_for_a_drift) {
  Random random(6);
  const double rate = 1.0 / 120;
  arma::vec step = arma::ones(600);
  step.head(15).zeros();
  Record record = exact_record(lag(rate), step, 1);
  record.outputs += 0.02 * record.outputs.max() * gaussian(random, 600, 1);
  for (const Model& model : models_of(record)) {
    BOOST_REQUIRE(model.system.order() == 1U);
    BOOST_TEST(model.system.a(0, 0) == -rate, boost::test_tools::tolerance(0.1));
  }
}
