// The step response, the disturbance's spectrum and the parameters of a form, by closed forms.
#include <numbers>

#include "model/system/disturbance.hpp"
#include "model/system/form_parameters.hpp"
#include "model/system/step_response.hpp"
#include "support/checks.hpp"
#include "support/models.hpp"

using namespace imrep;
using namespace imrep::test;

namespace {

// Those of 6 / (s^2 + a1 s + a0), in coordinates that hide its coefficients.
arma::vec second_order_parameters(const std::string& form, double a1, double a0) {
  const arma::mat turn{{0.6, -0.8}, {0.8, 0.6}};
  Model model = model_around({turn.t() * arma::mat{{0, 1}, {-a0, -a1}} * turn,
                              turn.t() * arma::vec{0, 6}, turn.row(0), arma::zeros(1, 1)});
  model.origin.form.form = form;
  return form_parameters_of(model, 0, 0).values;
}

// b / (s + a) behind the dead time L, with independent errors of 0.01 in a, 0.03 in b and 0.2 in L.
Model uncertain_lag() {
  Model model = model_of_modes({-0.5}, {1.5});
  model.input_delay = {2};
  model.uncertainty = {{0, 2, 4}, arma::diagmat(arma::vec{0.01, 0.03, 0.2})};
  return model;
}

}  // namespace

BOOST_AUTO_TEST_CASE(the_step_response_of_a_lag_and_its_error) {
  const arma::vec times{2.5, 3, 3.5, 40, 7, 1};
  const StepResponse step = step_response_of(uncertain_lag(), 0, 0, times);
  const arma::vec elapsed = times.head(5) - 2;
  const arma::vec left = arma::exp(-0.5 * elapsed);
  const arma::vec by_rate = 3 * elapsed % left - 6 * (1 - left);
  const arma::vec variance = arma::square(0.01 * by_rate) + arma::square(0.03 * 2 * (1 - left)) +
                             arma::square(0.2 * 1.5 * left);
  BOOST_TEST(relative_error(step.values.head(5), 3 * (1 - left)) < 1e-12);
  BOOST_TEST(relative_error(step.errors.head(5), arma::sqrt(variance)) < 1e-10);
  BOOST_TEST((step.values[5] == 0 && step.errors[5] == 0));
  BOOST_TEST(refuses([] { step_response_of(model_of_modes({1}, {1}), 0, 0, {1e4}); },
                     Status::numerical_failure, "overflows"));
}

BOOST_AUTO_TEST_CASE(the_step_error_matches_finite_differences_in_any_scaling) {
  Random random(1);
  const arma::vec units{1e-3, 1, 1e3, 1, 1};
  const arma::mat scaling = units * (1 / units.t());
  const arma::mat whole = (gaussian(random, 5, 5) - 2 * arma::eye(5, 5)) % scaling;
  const arma::mat direction = gaussian(random, 5, 5) % scaling;
  const auto after = [&](double reach) {
    const arma::mat s = whole + reach * direction;
    Model model = model_around(
        {s.submat(0, 0, 2, 2), s.submat(0, 3, 2, 4), s.submat(3, 0, 4, 2), s.submat(3, 3, 4, 4)});
    model.uncertainty = {arma::regspace<arma::uvec>(0, 24), arma::vectorise(direction)};
    return step_response_of(model, 1, 1, arma::linspace(0, 3, 20));
  };
  BOOST_TEST(relative_error(after(0).errors,
                            arma::abs(after(1e-6).values - after(-1e-6).values) / 2e-6) < 1e-6);
}

BOOST_AUTO_TEST_CASE(the_spectrum_integrates_to_the_variance) {
  constexpr double step = 0.25;
  const Disturbance disturbance = first_order_disturbance(step, 0.8, 0.3, 2);
  const arma::vec frequencies = arma::linspace(0, std::numbers::pi / step, 200);
  const arma::vec density = disturbance_spectrum(disturbance, 0, frequencies);
  const arma::vec cosine = arma::cos(frequencies * step);
  BOOST_TEST(relative_error(density, 4 * step / std::numbers::pi * (1.09 - 0.6 * cosine) /
                                         (1.64 - 1.6 * cosine)) < 1e-12);
  BOOST_TEST(relative_error(arma::trapz(frequencies, density), arma::vec{4 * (1 + 0.25 / 0.36)}) <
             1e-10);
  BOOST_TEST(std::isnan(disturbance_spectrum(disturbance, 0, {13})[0]));
  const Disturbance white{step, {}, {}, {}, {{1, 0.5}, {0.5, 9}}};
  BOOST_TEST(relative_error(disturbance_spectrum(white, 1, {1}),
                            arma::vec{9 * step / std::numbers::pi}) < 1e-14);
}

BOOST_AUTO_TEST_CASE(forms_give_their_parameters) {
  Model lag = uncertain_lag();
  BOOST_TEST(arma::uvec(arma::find_finite(form_parameters_of(lag, 0, 0).values)).is_empty());
  lag.origin.form.form = "of a later release";
  BOOST_TEST(std::isnan(form_parameters_of(lag, 0, 0).values[0]));
  lag.origin.form.form = "fopdt";
  const FormParameters first = form_parameters_of(lag, 0, 0);
  const arma::uvec present{0, 1, 5};
  BOOST_TEST(relative_error(first.values(present), arma::vec{3, 2, 2}) < 1e-14);
  BOOST_TEST(relative_error(first.errors(present), arma::vec{std::hypot(0.06, 0.06), 0.04, 0.2}) <
             1e-7);

  BOOST_TEST(relative_error(second_order_parameters("sopdt", 4.5, 2).head(3),
                            arma::vec{3, 2, 0.25}) < 1e-13);
  BOOST_TEST(relative_error(second_order_parameters("sopdt", 4, 4).head(3),
                            arma::vec{1.5, 0.5, 0.5}) < 1e-7);
  const arma::vec swinging = second_order_parameters("sopdt", 1, 4);
  BOOST_TEST(relative_error(swinging(arma::uvec{0, 3, 4}), arma::vec{1.5, 2, 0.25}) < 1e-13);
  BOOST_TEST(std::isnan(swinging[1]));
  BOOST_TEST(relative_error(second_order_parameters("integrating", 4, 0).head(2),
                            arma::vec{1.5, 0.25}) < 1e-13);
}
