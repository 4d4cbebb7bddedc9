#include "experiment/input_design.hpp"

#include "experiment/excitation.hpp"
#include "experiment/information.hpp"
#include "support/checks.hpp"

using namespace imrep;
using namespace imrep::test;
using arma::uword;

namespace {

Model model_of(const StateSpace& system, double delay = 0) {
  Model model;
  model.system = system;
  model.input_offset.zeros(system.inputs());
  model.output_offset.zeros(system.outputs());
  model.input_delay = arma::vec(system.inputs(), arma::fill::value(delay));
  return model;
}

const StateSpace resonant{{{0, 1, 0}, {-4, -0.4, 1}, {0, 0, -1}},
                          arma::vec{0, 0, 1},
                          arma::rowvec{1, 0, 0.3},
                          arma::mat(1, 1)};

}  // namespace

BOOST_AUTO_TEST_CASE(a_pure_gain_gets_the_closed_form_optimum) {
  const Model gain = model_of({{}, arma::mat(0, 1), arma::mat(1, 0), arma::vec{5}});
  const DesignedInput design = design_input(gain, {200, 0.1, {2}, {0.3}, 1, {}});
  BOOST_TEST(std::abs(design.predicted_error / (0.3 / (5 * 2 * std::sqrt(200))) - 1) < 0.01);
}

BOOST_AUTO_TEST_CASE(the_gradient_matches_differences) {
  Random random(1);
  StateSpace system = resonant;
  system.b = gaussian(random, 3, 2);
  system.c = gaussian(random, 2, 3);
  system.d.zeros(2, 2);
  const PredictedError error_of(model_of(system, 0.25), {1, 3}, {0.1, 0.02},
                                {{40, 5, 300}, {60, 1, 60}}, 0.1);
  const arma::mat inputs = gaussian(random, 100, 2);
  const arma::mat change = 1e-5 * gaussian(random, 100, 2);
  const double difference =
      (error_of(inputs + change).mean_square - error_of(inputs - change).mean_square) / 2;
  BOOST_TEST(std::abs(arma::dot(error_of(inputs).gradient, change) / difference - 1) < 1e-5);
}

BOOST_AUTO_TEST_CASE(the_error_is_the_same_in_any_units_and_coordinates) {
  Random random(2);
  const arma::mat inputs = gaussian(random, 200, 1);
  const arma::mat q = random_orthogonal(random, 3);
  const StateSpace other{1e6 * q.t() * resonant.a * q, 1e9 * q.t() * resonant.b,
                         1e-5 * resonant.c * q, resonant.d};
  const double here =
      PredictedError(model_of(resonant, 0.33), {1}, {0.1}, {{200, 1, 200}}, 0.1)(inputs)
          .mean_square;
  const double there =
      PredictedError(model_of(other, 0.33e-6), {1e-3}, {1e-6}, {{200, 1, 200}}, 1e-7)(inputs)
          .mean_square;
  BOOST_TEST(std::abs(there / here - 1) < 1e-6);
}

BOOST_AUTO_TEST_CASE(the_design_beats_binary_sequences_of_any_rate_within_the_limit) {
  const Model model = model_of(resonant);
  const DesignedInput design = design_input(model, {256, 0.1, {1}, {0.01}, 1, {}});
  BOOST_TEST(arma::abs(design.inputs).max() <= 1);
  const PredictedError error_of(model, {1}, {0.01}, {{256, 1, 256}}, 0.1);
  const double error = error_of(design.inputs).mean_square;
  BOOST_TEST(std::abs(std::sqrt(error) / design.predicted_error - 1) < 1e-12);
  for (const uword bit_steps : {1, 2, 4, 8, 16, 32}) {
    BOOST_TEST(error < 0.8 * error_of(binary_sequences({256, 1, 1}, 8, bit_steps)).mean_square);
  }
}

BOOST_AUTO_TEST_CASE(a_stiff_plant_is_excited_on_both_time_scales) {
  const Model stiff = model_of(
      {{{-0.01, 0}, {0, -100}}, arma::vec{0.01, 100}, arma::rowvec{1, 1}, arma::mat(1, 1)});
  const DesignedInput design = design_input(stiff, {1'000'000, 1e-3, {1}, {1}, 1, {}});
  BOOST_TEST(design.predicted_error < 0.01);
  BOOST_TEST(design.warnings.empty());
  const DesignedInput sampled_too_slowly = design_input(stiff, {200, 5, {1}, {0.01}, 1, {}});
  BOOST_TEST(sampled_too_slowly.warnings.size() == 1);
}

BOOST_AUTO_TEST_CASE(hopeless_experiments_are_refused) {
  const Model unstable = model_of({arma::vec{2}, arma::vec{1}, arma::vec{1}, arma::vec{0}});
  BOOST_TEST(refuses(
      [&] {
        design_input(unstable, {100, 0.1, {1}, {}, 1, {}});
      },
      Status::no_solution, "open loop"));
  BOOST_TEST(refuses(
      [&] {
        design_input(model_of(resonant), {10, 0.1, {1}, {}, 1, {}});
      },
      Status::insufficient_data, "too few samples"));
}
