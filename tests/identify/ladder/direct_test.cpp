#include "identify/ladder/direct.hpp"

#include "identify/ladder/jet_model.hpp"
#include "model/image/realisation.hpp"
#include "model/simulate/simulation.hpp"
#include "signal/gramian/uniform_pieces.hpp"
#include "signal/record/channel_names.hpp"
#include "signal/record/spline.hpp"
#include "support/jet_fixtures.hpp"

using namespace imrep;
using namespace imrep::test;

namespace {

Dataset dataset_of(const std::vector<Record>& records) {
  return {default_names("u", records[0].inputs.n_cols),
          default_names("y", records[0].outputs.n_cols), records};
}

Record noisy_record(Random& random, const StateSpace& plant, uword samples, double noise,
                    Hold hold = Hold::zoh) {
  const arma::mat inputs = random_levels(random, samples, plant.inputs(), 5);
  Record record = exact_record(plant, inputs, 0.1, hold, random.normal());
  record.outputs += noise * gaussian(random, samples, plant.outputs()) + 20;
  return record;
}

}  // namespace

BOOST_AUTO_TEST_CASE(one_gramian_gives_the_exact_plant_for_any_hold_and_a_short_window) {
  Random random(1);
  for (int trial = 0; trial < 24; ++trial) {
    const uword n = random.below(6);
    const uword m = 1 + random.below(3);
    const uword p = 1 + random.below(3);
    const Hold hold = trial % 2 == 0 ? Hold::zoh : Hold::foh;
    StateSpace plant = damped_plant(random, n, m, p);
    plant.d = gaussian(random, p, m);
    const UniformPieces pieces =
        uniform_pieces(dataset_of({noisy_record(random, plant, 600, 0, hold)}), hold);
    const Gramian gramian = gramian_of(pieces, jet_design(trial % 3 == 0 ? 10 : 40, 14));
    JetSubspace subspace(gramian, pieces.step);
    const JetDynamics dynamics = subspace.dynamics(n, 2);
    const OffsetSystem found = subspace.system(dynamics, hold, true);
    BOOST_TEST(root_error(subspace.poles(dynamics), eigenvalues(plant.a)) < 1e-7);
    BOOST_TEST(response_error(found.system, plant) < 1e-7);
    BOOST_TEST(relative_error(output_at_rest(found), arma::vec(p, arma::fill::value(20))) < 1e-8);
  }
}

BOOST_AUTO_TEST_CASE(inputs_that_move_together_still_give_the_poles) {
  Random random(2);
  const StateSpace plant = damped_plant(random, 3, 3, 1);
  const arma::mat u = random_levels(random, 800, 1, 4) * arma::rowvec{1, -2, 0};
  const Gramian gramian = gramian_of(
      uniform_pieces(dataset_of({exact_record(plant, u, 0.1)}), Hold::zoh), jet_design(40, 8));
  JetSubspace subspace(gramian, 0.1);
  BOOST_TEST(root_error(subspace.poles(subspace.dynamics(3, 2)), eigenvalues(plant.a)) < 1e-8);
}

BOOST_AUTO_TEST_CASE(the_jet_pencil_gives_an_image_of_the_plant) {
  Random random(3);
  for (int trial = 0; trial < 30; ++trial) {
    const uword n = 1 + random.below(6);
    const uword m = 1 + random.below(3);
    const StateSpace plant = damped_plant(random, n, m, 1 + random.below(3));
    const std::optional<arma::cube> image = image_from_jet_pencil(plant, 0);
    BOOST_REQUIRE(image.has_value());
    const StateSpace realised = state_space_of(image.value_or(arma::cube()));
    BOOST_TEST(realised.order() == n);
    BOOST_TEST(response_error(realised, plant) < 1e-9);
  }
}

BOOST_AUTO_TEST_CASE(the_papers_experiment_gives_its_image) {
  Random random(4);
  Model truth;
  truth.system = {
      {{0, 1, 0}, {-1, 0, 1}, {0, 0, -2}}, arma::vec{0, 0, 1}, {{1, 0, 1}}, arma::zeros(1, 1)};
  truth.input_offset = truth.output_offset = truth.input_delay = arma::zeros(1);
  truth.hold = Hold::spline;
  const Clock clock(9425, 1e-3);
  const Spline input(arma::linspace(0, 3 * arma::datum::pi, 14), gaussian(random, 14, 1), 7);
  const arma::mat u = input(1e-3 * arma::regspace(0, 9424), 0);
  IdentifySettings settings;
  settings.order = 3;
  settings.window = 0.084;
  const Model model =
      identify_direct(dataset_of({{clock, u, simulate(truth, clock, u).outputs}}), settings);
  const arma::mat image(model.image.memptr(), 2, model.image.n_slices);
  BOOST_TEST(relative_error(image, arma::mat{{2, 1, 2, 1}, {2, 0, 1, 0}}) < 1e-5);
  BOOST_TEST(name_of(model.hold) == "spline");
  BOOST_TEST(model.origin.window == 0.084, boost::test_tools::tolerance(1e-12));
}

BOOST_AUTO_TEST_CASE(order_hold_and_feedthrough_come_from_the_data) {
  Random random(5);
  for (const auto& [n, m, p] : {std::array<uword, 3>{0, 1, 1}, {2, 1, 1}, {3, 2, 1}, {4, 2, 2}}) {
    const Hold hold = n == 3 ? Hold::foh : Hold::zoh;
    StateSpace plant = damped_plant(random, n, m, p);
    plant.d.fill(n == 0 || n == 4 ? 0.5 : 0);
    const Model model =
        identify_direct(dataset_of({noisy_record(random, plant, 2000, 1e-3, hold)}), {});
    BOOST_TEST(model.system.order() == n);
    BOOST_TEST(name_of(model.hold) == name_of(hold));
    BOOST_TEST(model.system.d.is_zero() == plant.d.is_zero());
    BOOST_TEST(response_error(model.system, plant) < 2e-3);
  }
}

BOOST_AUTO_TEST_CASE(other_units_give_the_same_model) {
  Random random(6);
  const Record record = noisy_record(random, damped_plant(random, 3, 2, 2), 1200, 0.02);
  const Model model = identify_direct(dataset_of({record}), {});
  const arma::mat inputs = arma::diagmat(arma::vec{1e6, 1});
  const arma::mat outputs = arma::diagmat(arma::vec{1, 1e-6});
  for (const double time : {1e6, 1e-6}) {
    const Record scaled{record.clock.scaled(time), record.inputs * inputs,
                        record.outputs * outputs};
    const StateSpace found = state_space_of(identify_direct(dataset_of({scaled}), {}).image);
    BOOST_TEST(response_error({found.a * time, found.b * inputs * time, outputs.i() * found.c,
                               outputs.i() * found.d * inputs},
                              model.system) < 1e-7);
  }
}

BOOST_AUTO_TEST_CASE(short_records_with_missing_outputs_give_one_model) {
  Random random(7);
  const StateSpace plant = damped_plant(random, 3, 1, 1);
  std::vector<Record> records;
  for (int k = 0; k < 5; ++k) {
    records.push_back(noisy_record(random, plant, 300, 1e-3));
    records.back().outputs(20 + 50 * k) = arma::datum::nan;
  }
  records[0].inputs.rows(150, 170).fill(arma::datum::nan);
  const Model model = identify_direct(dataset_of(records), {});
  BOOST_TEST(model.system.order() == 3U);
  BOOST_TEST(name_of(model.hold) == "zoh");
  BOOST_TEST(response_error(model.system, plant) < 0.01);
}

BOOST_AUTO_TEST_CASE(an_unstable_plant_under_feedback_is_found_or_made_stable) {
  Random random(8);
  const Record record = unstable_record(random);
  IdentifySettings settings;
  BOOST_TEST(root_error(eigenvalues(identify_direct(dataset_of({record}), settings).system.a),
                        arma::cx_vec{2.0}) < 1e-3);
  settings.stable = true;
  settings.order = 1;
  BOOST_TEST(identify_direct(dataset_of({record}), settings).system.a(0, 0) < 0);
}

BOOST_AUTO_TEST_CASE(settings_are_honoured_or_refused) {
  Random random(9);
  const StateSpace plant = damped_plant(random, 2, 1, 1);
  Record record = exact_record(plant, random_levels(random, 1000, 1, 5), 0.1);
  const Dataset exact = dataset_of({record});
  record.inputs = arma::shift(record.inputs, -3);
  IdentifySettings settings;
  settings.delay = arma::vec{0.3};
  settings.offset = false;
  settings.max_order = 3;
  Model model = identify_direct(dataset_of({record}), settings);
  BOOST_TEST(model.input_delay(0) == 0.3);
  BOOST_TEST((model.input_offset(0) == 0 && model.output_offset(0) == 0));
  BOOST_TEST(response_error(model.system, plant) < 1e-8);

  settings = {};
  settings.order = 2;
  settings.lambda = 1e-3;
  model = identify_direct(exact, settings);
  BOOST_TEST(response_error(model.system, plant) > 1e-5);
  BOOST_TEST(model.system.d.is_zero());
  BOOST_TEST(response_error(model.system, state_space_of(model.image)) < 1e-10);

  const auto attempt = [&] { identify_direct(exact, settings); };
  settings.alpha = 1.5;
  BOOST_TEST(refuses(attempt, Status::no_solution, "allow order 1 at most"));
  settings.alpha.reset();
  settings.window = 500;
  BOOST_TEST(refuses(attempt, Status::insufficient_data, "longer than the longest run"));
  settings.window = 0.1;
  BOOST_TEST(refuses(attempt, Status::insufficient_data, "shorter than two steps"));
}
