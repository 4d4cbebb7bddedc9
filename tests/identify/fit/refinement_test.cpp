// The modal simulation, its derivatives and the minimisation built on them.
#include "identify/fit/normal_equations.hpp"
#include "identify/fit/refine.hpp"
#include "identify/modal/relative_degree.hpp"
#include "linalg/dense.hpp"
#include "model/simulate/simulation.hpp"
#include "signal/noise/autoregression.hpp"
#include "support/checks.hpp"

using namespace imrep;
using namespace imrep::test;

namespace {

Dataset noise_segments(Random& random, bool jittered) {
  constexpr uword samples = 300;
  arma::vec stamps = arma::regspace(0.0, samples - 1.0);
  stamps.transform([&](double t) { return t + (jittered ? random.uniform(-0.3, 0.3) : 0); });
  return {{"u1", "u2"},
          {"y1", "y2"},
          {{Clock::from_stamps(stamps.memptr(), samples), gaussian(random, samples, 2),
            gaussian(random, samples, 2)}}};
}

// A fast pole, two close real ones, a resonance, a near-integrator and a pole of the caller's.
ModalPlant mixed_plant(Random& random, const FitData& data, Hold hold, double last_pole) {
  Structure structure = plainest_structure(data);
  structure.hold = hold;
  structure.feedthrough = true;
  structure.may_be_unstable = true;
  structure.delay = {0.4, 2.7};
  structure.delay_is_free = {true, true};
  ModalPlant plant = plant_with({{-3.0, {1.0, -0.5}},
                                 {-0.2, {1.0, 0.3}},
                                 {-0.25, {1.0, 0.35}},
                                 {{-0.05, 0.8}, {{1, 0}, {0.2, 0.7}}},
                                 {-1e-3, {0.1, 1.0}},
                                 {last_pole, {1.0, 1.0}}},
                                structure, data);
  plant.b = gaussian(random, plant.order(), 2);
  plant.d = gaussian(random, 2, 2);
  plant.starts = gaussian(random, plant.order(), 1);
  return plant;
}

arma::vec jacobian_times_residual(const FitData& data, const ModalPlant& plant) {
  const SignalLayout layout(plant, true);
  const ParameterSet parameters(plant, layout);
  return segment_equations(parameters, layout, moments_of(data, plant, layout, parameters), 0,
                           arma::ones(2))
      .tail_cols(1);
}

}  // namespace

BOOST_AUTO_TEST_CASE(step_integrals_match_closed_forms) {
  for (const std::complex<double> pole : {std::complex(-0.3, 0.2), {-9.0, 3.0}, {1.5, 0.01}}) {
    const double h = 0.7;
    const StepIntegrals step = step_integrals({pole.real(), 1}, -pole.imag() * pole.imag(), h, 4);
    const auto as_complex = [&](PairNumber x) { return std::complex(x.even, pole.imag() * x.odd); };
    const std::complex<double> constant = (std::exp(pole * h) - 1.0) / pole;
    BOOST_TEST(std::abs(as_complex(step.transition) / std::exp(pole * h) - 1.0) < 1e-13);
    BOOST_TEST(std::abs(as_complex(step.forced[0]) - constant) < 1e-14);
    BOOST_TEST(std::abs(as_complex(step.forced[1]) - (constant - h) / pole) < 1e-14);
  }
}

BOOST_AUTO_TEST_CASE(sections_agree_with_the_general_simulation) {
  Random random(1);
  for (const bool jittered : {false, true}) {
    for (const Hold hold : {Hold::zoh, Hold::foh, Hold::spline}) {
      const FitData data(noise_segments(random, jittered));
      const ModalPlant plant = mixed_plant(random, data, hold, -0.02);
      const Record& record = data.segments()[0];
      Model model;
      model.system = {dynamics_of(plant), plant.b, plant.c, plant.d};
      model.input_offset = model.output_offset = arma::zeros(2);
      model.input_delay = plant.structure.delay;
      model.hold = hold;
      const arma::mat expected = simulate(model, record.clock, record.inputs, plant.starts).outputs;
      BOOST_TEST(relative_error(record.outputs - residuals_of(data, plant), expected) < 1e-11);
    }
  }
}

// The derivative by a dead time is exact only up to an initial state; the next test covers it.
BOOST_AUTO_TEST_CASE(gradients_match_differences_also_for_growing_poles) {
  Random random(2);
  for (const bool jittered : {false, true}) {
    for (const auto& [hold, pole] :
         {std::pair{Hold::zoh, 0.1}, {Hold::foh, -0.02}, {Hold::spline, 0.1}}) {
      const FitData data(noise_segments(random, jittered));
      const ModalPlant plant =
          fit_linear(data, mixed_plant(random, data, hold, pole), arma::ones(2)).plant;
      ModalPlant tilted = plant;
      tilted.b *= 1.3;
      const SignalLayout layout(tilted, true);
      const ParameterSet parameters = free_parameters(tilted, layout);
      const arma::vec gradient = jacobian_times_residual(data, tilted);
      for (uword k = parameters.local; k < parameters.list.size(); ++k) {
        const bool delay = parameters.list[k].kind == Parameter::Kind::delay;
        const auto half_square = [&](double change) {
          ModalPlant moved = tilted;
          value_of(moved, parameters.list[k]) += change;
          return arma::accu(arma::square(residuals_of(data, moved))) / 2;
        };
        const double difference = (half_square(-1e-7) - half_square(1e-7)) / 2e-7;
        if (!delay) {
          BOOST_TEST(std::abs(gradient[k] - difference) < 1e-5 * (std::abs(difference) + 1));
        }
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(refinement_recovers_poles_and_dead_times) {
  Random random(3);
  for (const bool jittered : {false, true}) {
    for (const Hold hold : {Hold::zoh, Hold::spline}) {
      Dataset segments = noise_segments(random, jittered);
      Model truth;
      truth.system = {{{-0.3, 0.1}, {-0.1, -0.3}},
                      gaussian(random, 2, 2),
                      gaussian(random, 2, 2),
                      arma::zeros(2, 2)};
      truth.input_offset = truth.output_offset = arma::ones(2);
      truth.input_delay = {0.3, 1.6};
      truth.hold = hold;
      Record& record = segments.records[0];
      record.outputs = simulate(truth, record.clock, record.inputs, {1, -1}).outputs;
      const FitData data(segments);
      Structure structure = plainest_structure(data);
      structure.hold = hold;
      structure.delay = {0.1, 1.3};
      structure.delay_is_free = {true, true};
      // Two real poles, which have to merge and part again as a complex pair.
      const Modes start{{-0.2, {1.0, 0.5}}, {-0.5, {1.0, -0.5}}};
      Refinement refinement(data,
                            fit_linear(data, plant_with(start, structure, data), arma::ones(2)));
      refinement.advance({100, 0.01});
      const ModalPlant& found = refinement.fit().plant;
      BOOST_TEST(root_error(eigenvalues(dynamics_of(found)), eigenvalues(truth.system.a)) < 1e-6);
      BOOST_TEST(relative_error(found.structure.delay, truth.input_delay) < 1e-6);
    }
  }
}

BOOST_AUTO_TEST_CASE(autoregression_finds_the_pole) {
  Random random(4);
  arma::vec signal = gaussian(random, 50000, 1);
  BOOST_TEST(autoregression_of(signal, 20).whitener.is_empty());
  const double pole = 0.9;
  for (uword k = 1; k < signal.n_elem; ++k) {
    signal[k] += pole * signal[k - 1];
  }
  const Autoregression colour = autoregression_of(signal, 20);
  BOOST_TEST(relative_error(colour.whitener, arma::vec{-pole}) < 0.01);
}
