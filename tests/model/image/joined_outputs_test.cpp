// Models with a dead time for each pair and curves on their inputs, against lags in closed form.
#include "model/image/joined_outputs.hpp"

#include "model/file/model_file.hpp"
#include "model/image/image_check.hpp"
#include "model/image/realisation.hpp"
#include "model/simulate/prediction_errors.hpp"
#include "model/simulate/validation.hpp"
#include "model/system/analysis.hpp"
#include "model/system/input_curve.hpp"
#include "model/system/output_plants.hpp"
#include "model/system/steady_state.hpp"
#include "model/system/step_response.hpp"
#include "support/checks.hpp"
#include "support/models.hpp"

using namespace imrep;
using namespace imrep::test;
using arma::uword;

namespace {

// gain exp(-delay s) / (lag s + 1) for each pair.
struct LagTable {
  arma::mat gains;
  arma::mat lags;
  arma::mat delays;

  double step(uword i, uword j, double time) const {
    return time > delays(i, j) ? -gains(i, j) * std::expm1((delays(i, j) - time) / lags(i, j)) : 0;
  }

  // From rest, as a sum of steps, one sample apart.
  arma::mat answer(const arma::mat& inputs) const {
    arma::mat outputs(inputs.n_rows, gains.n_rows, arma::fill::zeros);
    const arma::mat moves = arma::diff(inputs);
    for (const uword at : arma::uvec(arma::find(moves))) {
      const uword first = at % moves.n_rows + 1;
      for (uword i = 0; i < gains.n_rows; ++i) {
        for (uword k = first; k < inputs.n_rows; ++k) {
          outputs(k, i) += moves[at] * step(i, at / moves.n_rows, k - first);
        }
      }
    }
    return outputs;
  }

  std::vector<Model> outputs() const {
    std::vector<Model> models;
    for (uword i = 0; i < gains.n_rows; ++i) {
      const arma::uvec paths = arma::find(gains.row(i));
      const uword n = paths.n_elem;
      StateSpace system{arma::zeros(n, n), arma::zeros(n, gains.n_cols), arma::ones(1, n),
                        arma::zeros(1, gains.n_cols)};
      for (uword k = 0; k < n; ++k) {
        system.a(k, k) = -1 / lags(i, paths[k]);
        system.b(k, paths[k]) = gains(i, paths[k]) / lags(i, paths[k]);
      }
      models.push_back(model_around(system));
      models.back().input_delay = delays.row(i).t();
    }
    return models;
  }
};

const LagTable wood_berry{
    {{12.8, -18.9}, {6.6, -19.4}}, {{16.7, 21}, {10.9, 14.4}}, {{1, 3}, {7.4, 3}}};

LagTable random_table(uword p, uword m, std::uint64_t seed) {
  Random random(seed);
  LagTable table{arma::mat(p, m), arma::mat(p, m), arma::mat(p, m)};
  table.gains.imbue([&] { return random.uniform(0.5, 2) * (random.below(2) == 0 ? 1 : -1); });
  table.lags.imbue([&] { return random.uniform(6, 30); });
  table.delays.imbue([&] { return random.uniform(0, 40); });
  return table;
}

// Steps from zero, about twenty samples apart.
Record stepped_record(const LagTable& table, uword samples = 400) {
  Random random(7);
  arma::mat inputs(samples, table.gains.n_cols, arma::fill::zeros);
  for (uword k = 0; k < inputs.n_elem; ++k) {
    inputs[k] = k % samples == 0 ? 0 : random.below(20) == 0 ? random.normal() : inputs[k - 1];
  }
  return {Clock(samples, 1), inputs, table.answer(inputs)};
}

Model joined(const std::vector<Model>& outputs, const Record& record,
             std::optional<uword> highest_order = {}) {
  Model model = joined_outputs(outputs, {{}, {}, {record}}, highest_order);
  model.input_names = default_names("u", record.inputs.n_cols);
  model.output_names = default_names("y", outputs.size());
  return model;
}

// Of a reader who knows only the state space and the inputs' dead times.
double finite_fit(Model model, const Record& record) {
  model.output_plants.clear();
  return fit_of(record.outputs, simulate(model, record.clock, record.inputs).outputs).min();
}

}  // namespace

BOOST_AUTO_TEST_CASE(exact_plants_are_played_and_the_finite_model_is_close) {
  LagTable sparse = random_table(3, 3, 2);
  sparse.gains.row(1).zeros();
  sparse.gains(0, 2) = 0;
  for (const LagTable& table :
       {wood_berry, random_table(3, 3, 1), random_table(3, 1, 3), random_table(2, 16, 4), sparse}) {
    const Record record = stepped_record(table);
    const Model model = model_from_json(json_of(joined(table.outputs(), record)));
    BOOST_TEST_CONTEXT(table.gains.n_rows << " x " << table.gains.n_cols) {
      BOOST_TEST(relative_error(simulate(model, record.clock, record.inputs).outputs,
                                record.outputs) < 1e-12);
      BOOST_TEST(finite_fit(model, record) > 98.5);
      BOOST_TEST(minimal_realisation(model.system).system.order() == model.system.order());
      BOOST_TEST(image_mismatch(model.image, model.system) < 1e-6);
      BOOST_TEST(relative_error(response_at_rest(model.system).gain, table.gains) < 1e-9);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_image_is_accurate_for_any_dead_times) {
  const Record record = stepped_record(random_table(1, 2, 0));
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    BOOST_TEST(joined(random_table(3, 2, seed).outputs(), record).warnings.empty(),
               "seed " << seed);
  }
}

BOOST_AUTO_TEST_CASE(a_slow_sensor_takes_one_approximant_for_all_inputs) {
  LagTable table = random_table(2, 6, 5);
  table.delays.row(0).fill(2);
  table.delays.row(1) = 30 + arma::linspace<arma::rowvec>(0, 0.02, 6);
  const Record record = stepped_record(table);
  const Model model = joined(table.outputs(), record);
  BOOST_TEST(model.system.order() <= 12U + 20U);
  BOOST_TEST(arma::all(model.input_delay == 2));
  BOOST_TEST(finite_fit(model, record) > 99);
  BOOST_TEST(joined(table.outputs(), record, 15).system.order() <= 15U);
  BOOST_TEST(joined(table.outputs(), record, 3).system.order() == 12U);
}

BOOST_AUTO_TEST_CASE(responses_and_errors_are_those_of_the_exact_plants) {
  std::vector<Model> outputs = wood_berry.outputs();
  // B(0, 0) and the first dead time of the second output.
  outputs[1].uncertainty = {{6, 12}, arma::diagmat(arma::vec{0.02, 0.3})};
  outputs[1].disturbance = outputs[0].disturbance = first_order_disturbance(1, 0.9, 0.2, 0.5);
  outputs[0].band.rivals = {{outputs[0].system, {1, 4}}};
  const Model model = model_from_json(json_of(joined(outputs, stepped_record(wood_berry))));
  const StepResponse step = step_response_of(model, 1, 0, {7.3, 12});
  BOOST_TEST(step.values[0] == 0);
  BOOST_TEST(std::abs(step.values[1] - wood_berry.step(1, 0, 12)) < 1e-12);
  BOOST_TEST(std::abs(frequency_response(model, 1, 0, {3}).phase[0] + 22.2 + std::atan(32.7)) <
             1e-12);
  const PairDelays delays = pair_delays_of(model);
  BOOST_TEST(relative_error(delays.values, wood_berry.delays) == 0);
  BOOST_TEST(std::abs(delays.errors(1, 0) - 0.3) < 1e-12);
  BOOST_TEST(std::abs(delays.errors(0, 1) - 0.5) < 1e-12);
  BOOST_TEST(std::abs(gain_of(model).errors(1, 0) - 0.02 * 10.9) < 1e-12);
  BOOST_TEST(relative_error(output_of(model, 1).disturbance.k, arma::vec{0.7}) < 1e-15);

  Model finite = model;
  finite.output_plants.clear();
  BOOST_TEST(std::abs(gain_of(finite).errors(1, 0) - 0.02 * 10.9) < 1e-6);
  BOOST_TEST(std::abs(frequency_response(finite, 1, 0, {0.1}).phase_error[0] - 0.03) < 1e-3);
  BOOST_TEST(std::abs(frequency_response(finite, 0, 1, {0.1}).phase_error[0] - 0.05) < 5e-3);
  BOOST_TEST(std::abs(gain_of(output_of(finite, 1)).errors[0] - 0.02 * 10.9) < 1e-6);
}

BOOST_AUTO_TEST_CASE(operating_points_join_and_an_integrator_keeps_its_balance) {
  Model lag = model_of_modes({-0.1}, {0.3});
  lag.input_offset = {1};
  lag.output_offset = {10};
  Model tank = model_of_modes({0}, {2});
  tank.input_offset = {5};
  tank.output_offset = {7};
  tank.input_delay = {4};
  const Record record{Clock(50, 1), arma::linspace(0, 1, 50), {}};
  const Model model = joined({lag, tank}, record);
  BOOST_TEST(std::abs(model.input_offset[0] - 5) < 1e-12);
  BOOST_TEST(relative_error(model.output_offset, arma::vec{22, 7}) < 1e-12);
  // Two levels that one input fills share their integrator.
  BOOST_TEST(joined({tank, tank}, record).system.order() == 1U);
}

BOOST_AUTO_TEST_CASE(a_pure_delay_and_a_late_integrator_keep_their_dead_times_in_any_units) {
  for (const double step : {1e-6, 1.0, 3600.0}) {
    Model belt = model_around({{}, arma::mat(0, 1), arma::mat(1, 0), arma::mat{3e-5}});
    belt.input_delay = {9 * step};
    Model tank = model_of_modes({0}, {2e4 / step});
    tank.input_delay = {6 * step};
    const Record record{Clock(400, step), arma::linspace(0, 1, 400), {}};
    Model model =
        model_from_json(json_of(joined({model_of_modes({-0.1 / step}, {1}), belt, tank}, record)));
    BOOST_TEST(model.warnings.empty());
    model.output_plants.clear();
    const double w = 0.05 / step;
    BOOST_TEST(std::abs(frequency_response(model, 1, 0, {w}).phase[0] + 0.45) < 1e-3);
    BOOST_TEST(std::abs(frequency_response(model, 2, 0, {w}).phase[0] + 0.3 + std::acos(0)) < 1e-3);
  }
}

BOOST_AUTO_TEST_CASE(curves_and_states_in_simulation_and_validation) {
  Record record = stepped_record(wood_berry);
  Model model = joined(wood_berry.outputs(), record);
  model.curves = {{{-2, -0.5, 0.5, 2}, {-3, 0, 0, 3}}, {}};
  model.disturbance = {1, {}, arma::mat(0, 2), arma::mat(2, 0), arma::eye(2, 2)};
  model = model_from_json(json_of(model));
  arma::mat effects = record.inputs;
  effects.col(0) -= arma::clamp(effects.col(0), -0.5, 0.5);
  effects.col(0) *= 2;
  record.outputs = wood_berry.answer(effects);
  record.outputs.col(1) += 3 * arma::exp(-arma::regspace(0, 399) / 10.9);
  const Validation validation = validate(model, record);
  BOOST_TEST(validation.fit.min() > 100 - 1e-9);
  BOOST_TEST(validate_outputs(model, record).fit.min() > 100 - 1e-9);
  BOOST_TEST(blind_fit(model, record).fit.min() > 100 - 1e-6);
  BOOST_TEST(arma::abs(prediction_errors_of(model, record).errors).max() < 1e-9);
  const Response again = simulate(model, record.clock, record.inputs, validation.initial_state);
  BOOST_TEST(relative_error(again.outputs, record.outputs) < 2e-3);

  // A steady start stays steady, and the moves from there are exact.
  arma::mat inputs = record.inputs;
  inputs.col(1) += 4;
  arma::mat expected = wood_berry.answer(effects);
  expected.each_row() += 4 * wood_berry.gains.col(1).t();
  const arma::vec steady = steady_state(model.system, {0, 4});
  BOOST_TEST(relative_error(simulate(model, record.clock, inputs, steady).outputs, expected) <
             1e-12);

  record.outputs.col(0).fill(arma::datum::nan);
  const Validation half = validate_outputs(model, record);
  BOOST_TEST(half.fit[1] > 100 - 1e-9);
  BOOST_TEST(half.response.outputs.is_finite());
}

BOOST_AUTO_TEST_CASE(a_curve_is_inverted_to_the_nearest_input) {
  const InputCurve curve{{-4, -3, -1, 1, 3}, {-2, -2, 0, 0, 4}};
  BOOST_TEST(input_for(curve, 1, 0) == 1.5);
  BOOST_TEST(input_for(curve, 6, 0) == 4);
  BOOST_TEST(input_for(curve, 0, 0.25) == 0.25);
  BOOST_TEST(input_for(curve, 0, 9) == 1);
  BOOST_TEST(input_for(curve, -5, -9) == -3);
  BOOST_TEST(input_for({}, 2.5, 0) == 2.5);
}

BOOST_AUTO_TEST_CASE(files_whose_parts_disagree_are_refused) {
  const Model good = joined(wood_berry.outputs(), stepped_record(wood_berry));
  const auto refused = [](const std::string& json, const std::string& words) {
    return refuses([&] { model_from_json(json); }, Status::invalid_format, words);
  };
  Model bad = good;
  bad.input_delay[0] = 2;
  BOOST_TEST(refused(json_of(bad), "a least dead time of 1, but field 'input_delay' has 2"));
  bad = good;
  bad.output_plants[1].system.b(0, 0) *= 1.1;
  BOOST_TEST(refused(json_of(bad), R"(differ in the response of "y2" to "u1")"));
  bad.output_plants.pop_back();
  BOOST_TEST(refused(json_of(bad), "must have length 2, an item for each output"));
  bad = good;
  bad.curves = {{{0, 1, 2}, {0, 1.125, 2}}, {}};
  std::string json = json_of(bad);
  json.replace(json.find("1.125,"), 1, "3");
  BOOST_TEST(refused(json, "'imrep_curves[0].effect' must never fall"));
}
