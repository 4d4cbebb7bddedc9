// The band in every error that a model reports, against closed forms and a random draw.
#include "model/system/band.hpp"

#include <numbers>

#include "model/system/analysis.hpp"
#include "model/system/form_parameters.hpp"
#include "model/system/step_response.hpp"
#include "support/checks.hpp"
#include "support/models.hpp"

using namespace imrep;
using namespace imrep::test;

namespace {

DelayedPlant modes_behind(const arma::vec& poles, const arma::vec& residues, double delay) {
  return {model_of_modes(poles, residues).system, {delay}};
}

// 3 exp(-2 s) / (2 s + 1), whose gain has an error of 2%.
Model lag_with_rivals(const std::vector<DelayedPlant>& rivals) {
  Model model = model_of_modes({-0.5}, {1.5});
  model.input_delay = {2};
  model.uncertainty = {{2}, arma::vec{0.03}};
  model.band.rivals = rivals;
  return model;
}

}  // namespace

BOOST_AUTO_TEST_CASE(the_farthest_rival_lies_at_two_errors, *boost::unit_test::tolerance(1e-9)) {
  // 3.2 exp(-2 s) / (2 s + 1), and 2.9 exp(-2.5 s) / (2 s + 1).
  const Model model =
      lag_with_rivals({modes_behind({-0.5}, {1.6}, 2), modes_behind({-0.5}, {1.45}, 2.5)});
  BOOST_TEST(gain_of(model).errors[0] == std::hypot(0.06, 0.1));
  BOOST_TEST(delay_errors_of(model)[0] == 0.25);

  const arma::vec step = step_response_of(model, 0, 0, {1, 2.5, 100}).errors;
  const double early = 3 * (1 - std::exp(-0.25));  // the later rival has not moved yet
  BOOST_TEST(step[0] == 0);
  BOOST_TEST(step[1] == std::hypot(0.02 * early, early / 2));
  BOOST_TEST(step[2] == std::hypot(0.06, 0.1));

  const arma::vec w{0, 0.5, 3, 10};
  const FrequencyResponse response = frequency_response(model, 0, 0, w);
  BOOST_TEST(relative_error(response.magnitude_error,
                            std::hypot(0.06, 0.1) / arma::sqrt(1 + 4 * w % w)) < 1e-12);
  BOOST_TEST(relative_error(response.phase_error,
                            arma::vec{0, 0.25, 1.5, 2 * std::numbers::pi - 5} / 2) < 1e-12);
}

BOOST_AUTO_TEST_CASE(a_rival_of_the_other_kind_leaves_the_gain_open) {
  const DelayedPlant integrator = modes_behind({0}, {1.5}, 2);
  const Model settling = lag_with_rivals({integrator});
  BOOST_TEST(std::isinf(gain_of(settling).errors[0]));
  BOOST_TEST(std::isinf(frequency_response(settling, 0, 0, {0}).magnitude_error[0]));
  BOOST_TEST(step_response_of(settling, 0, 0, {50}).errors.is_finite());

  Model integrating = lag_with_rivals({integrator});
  integrating.system = integrator.system;
  BOOST_TEST(std::isnan(gain_of(integrating).errors[0]));
  integrating.band.rivals.push_back({settling.system, {2}});
  BOOST_TEST(std::isinf(gain_of(integrating).errors[0]));

  const Model beside_unstable = lag_with_rivals({modes_behind({1}, {1}, 0)});
  BOOST_TEST(std::isinf(step_response_of(beside_unstable, 0, 0, {1, 1e4}).errors[1]));
}

BOOST_AUTO_TEST_CASE(rivals_bear_on_a_form, *boost::unit_test::tolerance(1e-7)) {
  // 3.5 / ((2.5 s + 1) (0.5 s + 1))
  Model model = lag_with_rivals({modes_behind({-0.4, -2}, {1.75, -1.75}, 1.4)});
  model.origin.form.form = "fopdt";
  const arma::vec errors = form_parameters_of(model, 0, 0).errors;
  BOOST_TEST(errors[0] == std::hypot(0.06, 0.25));
  BOOST_TEST(errors[1] == 0.25);
  BOOST_TEST((std::isnan(errors[2]) && std::isnan(errors[3])));
  BOOST_TEST(errors[5] == 0.3);

  // 1.5 / s, and 1.7 / (s (s + 1))
  model.system = modes_behind({0}, {1.5}, 2).system;
  model.origin.form.form = "integrating";
  model.band.rivals.push_back(modes_behind({0, -1}, {1.7, -1.7}, 2));
  BOOST_TEST(std::isinf(form_parameters_of(model, 0, 0).errors[0]));
  model.band.rivals.erase(model.band.rivals.begin());
  BOOST_TEST(form_parameters_of(model, 0, 0).errors[0] == std::hypot(0.03, 0.1));
}

BOOST_AUTO_TEST_CASE(the_unseen_response_adds_at_its_frequencies) {
  Model model = lag_with_rivals({});
  model.band.frequencies = {1, 4};
  model.band.unseen = arma::cube(1, 1, 2);
  model.band.unseen[1] = 0.2;
  const FrequencyResponse response = frequency_response(model, 0, 0, {0, 0.5, 2, 9});
  const arma::vec unseen{0, 0, 0.1, 0.2};
  BOOST_TEST(relative_error(arma::square(response.magnitude_error),
                            arma::square(0.02 * response.magnitude) + unseen % unseen) < 1e-12);
  BOOST_TEST(relative_error(response.phase_error, unseen / response.magnitude) < 1e-12);
  BOOST_TEST(std::abs(gain_of(model).errors[0] - 0.06) < 1e-12);
  BOOST_TEST(std::abs(step_response_of(model, 0, 0, {1e4}).errors[0] - 0.06) < 1e-6);

  // The scatter of step responses whose real part is drawn anew in each band, by quadrature.
  const arma::vec times{0.05, 0.6, 5};
  constexpr arma::uword bands = 80;
  arma::mat integrals(times.n_elem, bands);
  for (arma::uword band = 0; band < bands; ++band) {
    const arma::vec w = std::pow(1.1, band) * arma::linspace(1, 1.1, 2000);
    const arma::vec size = arma::clamp(0.2 * arma::log(w) / std::log(4), 0, 0.2);
    for (arma::uword k = 0; k < times.n_elem; ++k) {
      integrals(k, band) = arma::as_scalar(arma::trapz(w, size % arma::sin(w * times[k]) / w));
    }
  }
  Random random(1);
  const arma::mat steps = 2 / std::numbers::pi * integrals * gaussian(random, bands, 4000);
  const arma::vec ratios =
      unseen_step_response(model.band, 0, 0, times) / arma::stddev(steps, 0, 1);
  BOOST_TEST(arma::abs(ratios - 1).max() < 0.05);
  BOOST_TEST(step_response_of(model, 0, 0, times).errors[1] ==
             unseen_step_response(model.band, 0, 0, times)[1]);
}
