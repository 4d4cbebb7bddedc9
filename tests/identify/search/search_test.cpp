// The stages of the default method, each on a record of known plant and noise.
#include "identify/fit/covariance.hpp"
#include "identify/fit/disturbance_fit.hpp"
#include "identify/fit/misfit.hpp"
#include "identify/fit/mode_evidence.hpp"
#include "identify/fit/period.hpp"
#include "identify/search/local_search.hpp"
#include "identify/search/order_sweep.hpp"
#include "linalg/dense.hpp"
#include "model/system/analysis.hpp"
#include "support/checks.hpp"

using namespace imrep;
using namespace imrep::test;

namespace {

constexpr uword record_rows = 800;

// Of rate / (s + rate) to a held input, from rest.
arma::vec through_lag(const arma::vec& input, double rate) {
  arma::vec output(input.n_elem, arma::fill::zeros);
  for (uword k = 1; k < input.n_elem; ++k) {
    output[k] = input[k - 1] + std::exp(-rate) * (output[k - 1] - input[k - 1]);
  }
  return output;
}

arma::vec switching_input(Random& random) {
  arma::vec input = arma::repelem(arma::sign(gaussian(random, record_rows / 10, 1)), 10, 1);
  input.head(10).zeros();
  return input;
}

Dataset one_record(const arma::vec& input, const arma::vec& output) {
  return {{"u"}, {"y"}, {{Clock(input.n_elem, 1), input, output}}};
}

// 1 / ((20 s + 1) (4 s + 1)) beside a disturbance.
Dataset two_lags(Random& random, const arma::vec& disturbance) {
  const arma::vec input = switching_input(random);
  return one_record(input, 1.25 * through_lag(input, 0.05) - 0.25 * through_lag(input, 0.25) +
                               0.01 * gaussian(random, record_rows, 1) + disturbance);
}

Fit refined_from(const FitData& data, const Modes& modes, const Structure& structure) {
  Refinement refinement(data, fit_linear(data, plant_with(modes, structure, data), {1.0}));
  refinement.advance({50, 1e-3});
  return refinement.fit();
}

double distance_from_two_lags(const Entry& entry) {
  return root_error(eigenvalues(dynamics_of(entry.fit.plant)), {{-0.05, 0}, {-0.25, 0}});
}

}  // namespace

BOOST_AUTO_TEST_CASE(the_covariance_of_a_gain_is_that_of_generalised_least_squares) {
  Random random(1);
  const arma::vec input = switching_input(random);
  const double pole = 0.9;
  const arma::vec noise = through_lag(gaussian(random, record_rows, 1), -std::log(pole));
  const FitData data(one_record(input, 2 * input + noise));
  Structure structure = plainest_structure(data);
  structure.feedthrough = structure.disturbance_is_fixed = true;
  structure.offset = false;
  structure.disturbance = {first_order_arma(pole, 0)};
  const Fit fit = refined_from(data, {}, structure);
  const arma::vec filtered = input.tail(record_rows - 1) - pole * input.head(record_rows - 1);
  const double error = (1 - pole) / arma::norm(filtered);
  BOOST_TEST(std::abs(covariance_of(data, fit).factor[0]) == error,
             boost::test_tools::tolerance(0.08));
  BOOST_TEST(std::abs(fit.plant.d[0] - 2) < 3 * error);
}

BOOST_AUTO_TEST_CASE(a_disturbance_gets_the_order_that_it_has) {
  Random random(2);
  const FitData data(two_lags(random, arma::zeros(record_rows)));
  const arma::vec noise = gaussian(random, record_rows, 1);
  const arma::vec walk = arma::cumsum(gaussian(random, record_rows, 1));
  const arma::vec hum = 5 * arma::sin(0.4 * arma::regspace(1, record_rows));
  const ArmaModel misleading = second_order_arma({0.1, 0.8}, {0.2, 0.3});
  for (const auto& [signal, order] :
       {std::pair<arma::vec, uword>{noise, 0}, {noise + walk, 1}, {noise + hum, 2}}) {
    for (const ArmaModel& start : {ArmaModel{}, misleading}) {
      BOOST_TEST(select_disturbance(data, 0, signal, start, 8, 8).model.order() == order);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_mode_that_only_rings_is_charged) {
  Random random(3);
  const FitData data(two_lags(random, 0.3 * arma::sin(0.4 * arma::regspace(1, record_rows))));
  const Modes lags{{-0.05, {1.0}}, {-0.25, {1.0}}};
  Modes ringing = lags;
  ringing.push_back({{0, 0.4}, {1.0}});
  const Criterion criterion(data, Hold::zoh, {});
  const Fit fit = refined_from(data, ringing, plainest_structure(data));
  const arma::vec statistics = drive_statistics(data, fit);
  BOOST_TEST(statistics.head(2).min() > 1000);
  BOOST_TEST(statistics[2] < 12);  // chi-square of 2 degrees
  BOOST_TEST(criterion.undriven_penalty(fit) == record_rows);
  BOOST_TEST(criterion.undriven_penalty(refined_from(data, lags, plainest_structure(data))) == 0);
}

BOOST_AUTO_TEST_CASE(the_drive_of_an_integrator_that_follows_a_ramp_is_chi_square) {
  constexpr int runs = 30;
  Random random(8);
  double sum = 0;
  for (int run = 0; run < runs; ++run) {
    const FitData data(two_lags(random, arma::linspace(0, 2, record_rows)));
    const Modes modes{{-0.05, {1.0}}, {-0.25, {1.0}}, {0.0, {1.0}, true}};
    const Fit fit = refined_from(data, modes, plainest_structure(data));
    const auto& sections = fit.plant.sections;
    const auto integrator = std::ranges::find_if(sections, &Section::slow);
    const double statistic = drive_statistics(data, fit)[integrator - sections.begin()];
    sum += statistic;
    // The standard errors of a model leave all its poles free.
    const Covariance covariance = covariance_of(data, fit);
    const Parameter drive{Parameter::Kind::b, integrator->first, 0};
    const auto row =
        std::ranges::find(covariance.parameters, drive) - covariance.parameters.begin();
    const double deviations = fit.plant.b(drive.row, 0) / arma::norm(covariance.factor.row(row));
    BOOST_TEST(std::abs(statistic / (deviations * deviations) - 1) < 0.03);
  }
  BOOST_TEST(std::abs(sum / runs - 1) < 0.6);  // the mean of one degree, within 2.3 of its errors
}

BOOST_AUTO_TEST_CASE(the_criterion_prefers_the_true_order_whatever_came_first) {
  Random random(4);
  FitData data(two_lags(random, arma::zeros(record_rows)));
  SearchProblem problem(data, {});
  const Structure plain = plainest_structure(data);
  Proposals proposals{{{{-0.1, {1.0}}}, plain},
                      {{{-0.04, {1.0}}, {-0.4, {1.0}}}, plain},
                      {{{-0.04, {1.0}}, {-0.4, {1.0}}, {-1.0, {1.0}}}, plain}};
  std::vector<double> scores;
  for (int turn = 0; turn < 2; ++turn, std::ranges::reverse(proposals)) {
    CandidatePool pool(problem);
    for (const Proposal& proposal : proposals) {
      pool.refine(pool.shortlist({proposal}, 1));
    }
    const Entry best = pool.leader().value_or(Entry{});
    BOOST_TEST(best.order() == 2U);
    scores.push_back(best.score);
  }
  BOOST_TEST(std::abs(scores[0] - scores[1]) < 1e-6);
}

BOOST_AUTO_TEST_CASE(a_proposed_pair_lies_at_the_missed_resonance) {
  Random random(5);
  const arma::vec input = gaussian(random, record_rows, 1);
  const arma::vec time = arma::regspace(0, 199);
  const arma::vec ringing =
      arma::conv(input, 0.1 * arma::exp(-0.03 * time) % arma::sin(0.9 * time));
  FitData data(one_record(input, 3 * through_lag(input, 0.1) + ringing.head(record_rows)));
  const Fit fit = refined_from(data, {{-0.1, {1.0}}}, plainest_structure(data));
  const SearchProblem problem(data, {});
  BOOST_TEST(std::abs(with_pole_pair({problem, fit}).at(0).modes.back().pole.imag() - 0.9) < 0.03);
}

BOOST_AUTO_TEST_CASE(the_sweep_finds_the_plant_beside_each_disturbance) {
  arma::uvec3 found(arma::fill::zeros);  // by the order of the disturbance
  for (const int seed : {6, 16, 26, 36, 46}) {
    Random random(seed);
    const arma::vec walk = 0.01 * arma::cumsum(gaussian(random, record_rows, 1));
    const arma::vec hum = 0.3 * arma::sin(0.4 * arma::regspace(1, record_rows));
    for (const auto& [disturbance, order] :
         {std::pair<arma::vec, uword>{arma::zeros(record_rows), 0}, {walk, 1}, {hum, 2}}) {
      FitData data(two_lags(random, disturbance));
      SearchProblem problem(data, {});
      CandidatePool pool(problem);
      sweep_orders(pool);
      const Entry best = settle(pool);
      const bool right = best.order() == 2 && distance_from_two_lags(best) < 0.2 &&
                         best.structure().disturbance[0].order() == order &&
                         best.structure().any_at_rest();
      found[order] += right ? 1 : 0;
      for (const Entry& other : pool.entries()) {
        BOOST_TEST(best.score <= other.score);
      }
    }
  }
  BOOST_TEST(found.min() >= 4U, found.t());
}

BOOST_AUTO_TEST_CASE(a_floor_adds_what_its_noise_would) {
  const MisfitFloor floor(arma::vec(10, arma::fill::value(0.25)));
  BOOST_TEST(std::abs(floor.moments(0, {}, false)[0] - 0.25) < 1e-12);
  // White noise through 1 - p / q has the variance 1 + p^2.
  BOOST_TEST(std::abs(floor.moments(0, first_order_arma(0.5, 0), false)[0] / 0.3125 - 1) < 0.05);
  BOOST_TEST(std::abs(arma::var(floor.sample(0, 4096)) / 0.25 - 1) < 0.05);
}

BOOST_AUTO_TEST_CASE(noise_is_no_misfit_and_a_burst_is_worth_few_samples) {
  int clean = 0;
  for (int seed = 0; seed < 10; ++seed) {
    Random random(seed);
    const auto spectra_beside = [&](const arma::vec& disturbance) {
      const FitData data(two_lags(random, disturbance));
      const Fit fit =
          refined_from(data, {{-0.05, {1.0}}, {-0.25, {1.0}}}, plainest_structure(data));
      return misfit_spectra(octaves_of(data, fit.plant));
    };
    arma::vec burst(record_rows, arma::fill::zeros);
    clean += spectra_beside(burst).head_rows(4).is_zero() ? 1 : 0;
    burst.subvec(300, 349) = 0.3 * gaussian(random, 50, 1);
    // Half of its energy lies in the top octave.
    const double worth = arma::dot(burst, burst) / 2 / spectra_beside(burst)[0];
    BOOST_TEST(std::abs(std::log(worth / misfit_worth)) < std::log(2));
  }
  BOOST_TEST(clean >= 9);
}

BOOST_AUTO_TEST_CASE(what_repeats_with_the_input_is_misfit_and_counts_once) {
  constexpr uword repeats = 8;
  constexpr uword period = 200;
  Random random(1);
  const arma::vec input = arma::repmat(switching_input(random).tail(period), repeats, 1);
  const arma::vec noise = gaussian(random, input.n_elem, 1);
  const arma::vec response = through_lag(input, 0.1);
  const auto floor_beside = [&](const arma::vec& disturbance) {
    const FitData data(one_record(input, response + disturbance));
    BOOST_TEST(period_of(data) == period);
    return misfit_spectra(
        octaves_of(data, refined_from(data, {{-0.1, {1.0}}}, plainest_structure(data)).plant));
  };
  BOOST_TEST(floor_beside(0.1 * noise).head_rows(5).is_zero());
  // The fifth octave holds 50 samples, but only 6 distinct ones.
  const arma::mat floor = floor_beside(0.1 * arma::repmat(noise.head(period), repeats, 1));
  BOOST_TEST(std::abs(std::log(floor[0] / (0.01 * 800 / misfit_worth))) < std::log(1.5));
  BOOST_TEST(std::abs(std::log(floor[4] / (0.01 * repeats))) < std::log(3));
  BOOST_TEST(period_of(FitData(one_record(input, response + noise))) == 0U);
  BOOST_TEST(period_of(FitData(two_lags(random, arma::zeros(record_rows)))) == 0U);
}

BOOST_AUTO_TEST_CASE(the_local_search_sheds_what_the_plant_lacks) {
  Random random(7);
  FitData data(two_lags(random, arma::zeros(record_rows)));
  SearchProblem problem(data, {});
  CandidatePool pool(problem);
  Structure lavish = plainest_structure(data);
  lavish.feedthrough = true;
  pool.refine(pool.shortlist({{{{-0.04, {1.0}}, {-0.3, {1.0}}, {{-0.2, 1}, {1.0}}}, lavish}}, 1));
  const Entry best = settle(pool);
  BOOST_TEST_REQUIRE(best.order() == 2U);
  BOOST_TEST(distance_from_two_lags(best) < 0.05);
  BOOST_TEST(!best.structure().feedthrough);
}
