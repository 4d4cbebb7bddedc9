// The equations of a fit, however they are summed and solved, beside those of its Jacobian.
#include "base/parallel.hpp"
#include "identify/fit/arrow_equations.hpp"
#include "identify/fit/covariance.hpp"
#include "identify/fit/normal_equations.hpp"
#include "identify/fit/refine.hpp"
#include "identify/search/window_ladder.hpp"
#include "linalg/dense.hpp"
#include "support/checks.hpp"

using namespace imrep;
using namespace imrep::test;

namespace {

const arma::cx_vec& three_poles() {
  static const arma::cx_vec poles{{-0.02, 0}, {-0.1, 0.6}, {-0.1, -0.6}};
  return poles;
}

// Records of a plant with those poles, each from a state of its own.
Dataset noisy_records(Random& random, uword outputs, const std::vector<uword>& lengths) {
  const arma::mat a = exponential(arma::mat{{-0.02, 0, 0}, {0, -0.1, 0.6}, {0, -0.6, -0.1}});
  const arma::mat b = arma::diagmat(arma::vec{0.3, 1, 1}) * gaussian(random, 3, 2);
  const arma::mat c = gaussian(random, outputs, 3);
  Dataset data{{"u1", "u2"}, std::vector<std::string>(outputs, "y"), {}};
  for (const uword rows : lengths) {
    const arma::mat inputs = gaussian(random, rows, 2);
    arma::mat states = gaussian(random, 3, rows);
    for (uword k = 1; k < rows; ++k) {
      states.col(k) = a * states.col(k - 1) + b * inputs.row(k - 1).t();
    }
    data.records.push_back(
        {Clock(rows, 1), inputs, (c * states).t() + 0.05 * gaussian(random, rows, outputs)});
  }
  return data;
}

// Near the plant, with every other output coloured if asked.
Fit rough_fit(Random& random, const FitData& data, bool coloured) {
  Structure structure = plainest_structure(data);
  structure.feedthrough = structure.disturbance_is_fixed = true;
  for (uword output = 0; coloured && output < data.outputs(); output += 2) {
    structure.disturbance[output] = first_order_arma(0.5, -0.3);
  }
  const auto direction = [&] {
    return arma::cx_vec(gaussian(random, data.outputs(), 1), gaussian(random, data.outputs(), 1));
  };
  const Modes modes{{-0.03, direction()}, {{-0.12, 0.57}, direction()}};
  return fit_linear(data, plant_with(modes, structure, data), arma::ones(data.outputs()));
}

}  // namespace

BOOST_AUTO_TEST_CASE(moments_give_the_products_of_the_jacobian) {
  Random random(1);
  Dataset records = noisy_records(random, 3, {1500});
  for (const int kind : {0, 1, 2}) {
    records.records[0].outputs(700, 1) = kind == 2 ? arma::datum::nan : 0;
    const FitData data(records);
    const Fit fit = rough_fit(random, data, kind > 0);
    const SignalLayout layout(fit.plant, true);
    const ParameterSet parameters(fit.plant, layout);
    arma::mat jacobian(3 * data.samples(), parameters.shared());
    for (uword k = 0; k < jacobian.n_cols; ++k) {
      const auto errors = [&](double change) {
        ModalPlant moved = fit.plant;
        value_of(moved, parameters.shared_at(k)) += change;
        return arma::vec(innovations_of(data, moved).as_col());
      };
      jacobian.col(k) = (errors(-1e-6) - errors(1e-6)) / 2e-6;
    }
    const arma::mat system = segment_equations(
        parameters, layout, moments_of(data, fit.plant, layout, parameters), 0, arma::ones(3));
    const arma::mat expected = jacobian.t() * jacobian;
    const arma::mat sizes = arma::sqrt(expected.diag() * expected.diag().t());
    const arma::mat hessian = system(parameters.local, parameters.local, arma::size(expected));
    BOOST_TEST(arma::abs((hessian - expected) / sizes).max() < 1e-6);
  }
}

BOOST_AUTO_TEST_CASE(many_outputs_get_the_covariance_of_the_full_equations) {
  Random random(2);
  const FitData data(noisy_records(random, 22, {150, 100}));
  for (const bool coloured : {false, true}) {
    Fit fit = rough_fit(random, data, coloured);
    fit.plant.structure.at_rest[1] = coloured;
    const SignalLayout layout(fit.plant, true);
    const ParameterSet parameters(fit.plant, layout);
    BOOST_REQUIRE(suits_an_arrow(parameters, 2));
    const arma::mat inverse = arma::inv_sympd(arma::symmatu(
        normal_equations(parameters, layout, moments_of(data, fit.plant, layout, parameters),
                         1 / fit.variance)
            .hessian()));
    const Covariance covariance = covariance_of(data, fit);
    arma::uvec rows(covariance.parameters.size());
    for (uword i = 0; i < rows.n_elem; ++i) {
      rows[i] = std::ranges::find(parameters.list, covariance.parameters[i]) -
                parameters.list.begin() - parameters.local;
    }
    const double used = parameters.shared() + 2 * parameters.local;
    BOOST_TEST(rows.n_elem == parameters.shared() - 22);  // all but the offsets
    BOOST_TEST(relative_error(covariance.factor * covariance.factor.t(),
                              inverse(rows, rows) / (1 - used / (22 * 250))) < 1e-7);
  }
}

BOOST_AUTO_TEST_CASE(forty_outputs_give_their_poles_to_the_bit_on_any_number_of_threads) {
  Random random(3);
  const FitData data(noisy_records(random, 40, {2000}));
  std::vector<arma::mat> results;
  for (const unsigned threads : {1, 3}) {
    const ThreadTeam team(threads);
    const Structure structure = plainest_structure(data);
    const Modes start = WindowLadder(data, structure, 20).modes(3, 0, 100).at(0).second;
    Refinement refinement(data,
                          fit_linear(data, plant_with(start, structure, data), arma::ones(40)));
    BOOST_TEST(refinement.fit().variance.max() < 0.1 * 0.1);
    refinement.advance({10, 0.01});
    const ModalPlant& plant = refinement.fit().plant;
    BOOST_TEST(root_error(eigenvalues(dynamics_of(plant)), three_poles()) < 2e-3);
    BOOST_TEST(std::abs(arma::mean(refinement.fit().variance) / (0.05 * 0.05) - 1) < 0.02);
    results.emplace_back(arma::join_cols(plant.c, plant.b.t(), dynamics_of(plant)));
  }
  BOOST_TEST(arma::accu(results[0] != results[1]) == 0);
}
