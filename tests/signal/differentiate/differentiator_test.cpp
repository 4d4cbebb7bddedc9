#include "signal/differentiate/differentiator.hpp"

#include <fstream>
#include <nlohmann/json.hpp>

#include "imrep/imrep.h"
#include "signal/differentiate/jets.hpp"
#include "signal/differentiate/window_choice.hpp"
#include "support/checks.hpp"

using namespace imrep;
using namespace imrep::test;
using arma::uword;

namespace {

constexpr std::array all_rules{Rule::midpoint, Rule::trapezoidal, Rule::simpson, Rule::integrated};

// Derivative k of (t - 0.3)^degree.
arma::vec power_jet(const arma::vec& t, uword degree, uword k) {
  return arma::pow(t - 0.3, degree - k) * (std::tgamma(degree + 1) / std::tgamma(degree - k + 1));
}

arma::vec jittered_times(Random& random, uword samples, double step) {
  arma::vec t(samples);
  for (uword i = 1; i < samples; ++i) {
    t[i] = (i + random.uniform(-0.4, 0.4)) * step;
  }
  return t;
}

}  // namespace

BOOST_AUTO_TEST_CASE(taps_delay_and_cutoff_are_those_of_algdiff) {
  const auto path = shared_file("cases/differentiators.json");
  if (path.empty()) {
    return;
  }
  double worst = 0;
  for (const auto& peer : nlohmann::json::parse(std::ifstream(path))) {
    for (const auto& [name, rule] : {std::pair{"mid-point", Rule::midpoint},
                                     {"trapezoidal", Rule::trapezoidal},
                                     {"analytic", Rule::integrated}}) {
      const Differentiator ours(
          {{peer["alpha"], peer["beta"], peer["N"], {}}, 2, rule, Correction::none}, peer["window"],
          peer["dt"]);
      for (uword k = 0; k <= 2; ++k) {
        const arma::vec taps(peer["taps"][name][k].get<std::vector<double>>());
        worst = std::max(worst, relative_error(ours.taps().col(k), taps));
      }
      worst = std::max({worst, std::abs(ours.kernel().delay() / peer["delay"].get<double>() - 1),
                        std::abs(ours.kernel().cutoff() / peer["cutoff"].get<double>() - 1)});
    }
  }
  BOOST_TEST_MESSAGE("largest relative difference from AlgDiff: " << worst);
  BOOST_TEST(worst < 1e-9);
}

BOOST_AUTO_TEST_CASE(the_kernel_has_its_closed_form) {
  const Kernel kernel({2, 2, 0, {}}, 1);  // g = 30 t^2 (1 - t)^2
  for (const double t : {0.0, 0.2, 1.0}) {
    arma::vec jet(3);
    kernel.evaluate(t, {jet.memptr(), 3});
    const arma::vec exact{30 * t * t * (1 - t) * (1 - t), 60 * t * (1 - t) * (1 - 2 * t),
                          60 * (1 - 6 * t + 6 * t * t)};
    BOOST_TEST(relative_error(jet, exact) < 1e-13);
    BOOST_TEST(std::abs(kernel.step_response(t) - t * t * t * (10 - 15 * t + 6 * t * t)) < 1e-14);
  }
}

BOOST_AUTO_TEST_CASE(high_derivatives_and_large_exponents_keep_their_moments) {
  for (const auto& [alpha, beta, k] :
       {std::tuple{26.0, 26.0, 20}, {2000.0, 3000.0, 4}, {1e5, 1e5, 2}}) {
    const Kernel kernel({alpha, beta, 1, {}}, 1);
    const arma::vec taps = kernel_taps(kernel, 4000, k, Rule::trapezoidal).col(k);
    const arma::vec t = 0.3 + kernel.delay() - arma::linspace(0, 1, 4001);
    BOOST_TEST(std::abs(arma::dot(taps, power_jet(t, k, 0)) / std::tgamma(k + 1) - 1) < 1e-8);
    BOOST_TEST(std::isfinite(kernel.cutoff()));
  }
}

BOOST_AUTO_TEST_CASE(simpson_converges_with_order_four_on_even_and_odd_counts) {
  const Kernel kernel({2, 2, 0, {}}, 1);
  for (const uword steps : {20, 21}) {
    const auto error = [&](uword n) {
      return arma::accu(kernel_taps(kernel, n, 0, Rule::simpson)) - 1;
    };
    BOOST_TEST(std::abs(error(steps) / error(3 * steps) / 81 - 1) < 0.15);
  }
}

BOOST_AUTO_TEST_CASE(polynomials_are_exact_at_every_row) {
  Random random(1);
  const arma::vec uniform = arma::regspace(0, 1199) * 1e-3;
  const arma::vec jittered = jittered_times(random, 1200, 1e-3);
  for (const KernelShape& shape :
       {KernelShape{4, 4, 0, {}}, {3, 5, 2, {}}, {4.5, 3.5, 1, 0.2}, {2, 2, 1, 1.3}}) {
    for (const Rule rule : all_rules) {
      const double window = rule == Rule::simpson ? 0.301 : 0.021;
      const Differentiator differentiator({shape, 2, rule}, window, 1e-3);
      const arma::vec& t = rule == Rule::midpoint ? jittered : uniform;
      const Clock clock = Clock::from_stamps(t.memptr(), t.n_elem);
      for (uword k = 0; k <= 2; ++k) {
        const uword degree = k + differentiator.kernel().exactness();
        arma::vec signal = power_jet(t, degree, 0);
        signal(arma::uvec{3, 900, 901}).fill(arma::datum::nan);
        const arma::vec aligned = jets_of(differentiator, clock, signal, Timing::aligned).col(k);
        BOOST_TEST(relative_error(aligned, power_jet(t, degree, k)) < 1e-9);
        const arma::vec causal = jets_of(differentiator, clock, signal, Timing::causal).col(k);
        const arma::vec late = power_jet(t - differentiator.lag(), degree, k);
        BOOST_TEST(std::isnan(causal[18]));
        BOOST_TEST(relative_error(causal.tail(890), late.tail(890)) < 1e-9);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(gain_correction_gives_a_ramp_its_slope) {
  const arma::vec ramp = -0.5 * arma::regspace(0, 6);
  const auto slope = [&](Correction correction) {
    const Differentiator differentiator({{2, 2, 0, {}}, 1, Rule::trapezoidal, correction}, 3, 0.5);
    return arma::dot(differentiator.taps().col(1), ramp);
  };
  BOOST_TEST(std::abs(slope(Correction::none) - 1) > 0.01);
  BOOST_TEST(std::abs(slope(Correction::gain) - 1) < 1e-14);
}

BOOST_AUTO_TEST_CASE(stepping_filtering_and_the_responses_agree) {
  const Differentiator differentiator({{5, 5, 1, {}}, 2}, 3, 0.01);
  const arma::vec signal = arma::cos(2 * 0.01 * arma::regspace(0, 2999));
  const arma::mat jets = jets_of(differentiator, Clock(3000, 0.01), signal, Timing::causal);
  RunningJet running(differentiator);
  arma::mat stepped(3, 3000);
  for (uword i = 0; i < 3000; ++i) {
    running.step(signal[i], stepped.colptr(i));
  }
  BOOST_TEST(std::isnan(stepped(0, 299)));
  BOOST_TEST(relative_error(stepped.tail_cols(2700).t(), jets.tail_rows(2700)) < 1e-12);
  const arma::cx_mat phasor = differentiator.frequency_response({2}) * std::polar(1.0, 2 * 29.99);
  BOOST_TEST(relative_error(jets.tail_rows(1), arma::real(phasor)) < 1e-11);
  running.reset();
  running.step(1, stepped.memptr());
  BOOST_TEST(std::isnan(stepped(0, 0)));

  Random random(2);
  const arma::mat noise =
      jets_of(differentiator, Clock(60000, 0.01), gaussian(random, 60000, 1), Timing::causal);
  const arma::vec spread = arma::stddev(noise.tail_rows(59000)).t();
  BOOST_TEST(arma::abs(spread / differentiator.noise_gain() - 1).max() < 0.1);
}

BOOST_AUTO_TEST_CASE(long_gaps_are_not_bridged) {
  arma::vec signal = arma::regspace(0, 599);
  signal.subvec(280, 319).fill(arma::datum::nan);
  signal.tail(280) += 1000;
  const arma::vec slope =
      jets_of({{{3, 3, 0, {}}, 1}, 100, 1}, Clock(600, 1), signal, Timing::aligned).col(1);
  BOOST_TEST(arma::all(arma::find_nonfinite(slope) == arma::regspace<arma::uvec>(280, 319)));
  BOOST_TEST(arma::abs(slope(arma::find_finite(slope)) - 1).max() < 1e-10);
}

BOOST_AUTO_TEST_CASE(the_chosen_window_is_near_the_best_in_any_units) {
  Random random(3);
  const DifferentiatorDesign design{{3, 3, 2, 0.0}, 1};
  const Clock clock(4000, 0.01);
  const arma::vec t = arma::regspace(0, 3999) * 0.01;
  const arma::vec slope = arma::cos(t) + 1.5 * arma::cos(5 * t);
  for (const double noise : {1e-5, 1e-3, 1e-1}) {
    const arma::vec signal =
        arma::sin(t) + 0.3 * arma::sin(5 * t) + noise * gaussian(random, 4000, 1);
    const auto error = [&](double window) {
      const arma::mat jets = jets_of({design, window, 0.01}, clock, signal, Timing::aligned);
      return relative_error(jets.submat(200, 1, 3800, 1), slope.subvec(200, 3800));
    };
    const WindowChoice choice = choose_window(design, clock, signal);
    BOOST_TEST(choice.warnings.empty());
    for (const double factor : {0.5, 0.7, 1.4, 2.0}) {
      BOOST_TEST(error(choice.window) < 1.2 * error(factor * choice.window));
    }
    BOOST_TEST(std::abs(noise_level(clock, signal) / noise - 1) < 0.1);
    const double rescaled = choose_window(design, clock.scaled(1e-6), 1e6 * signal).window;
    BOOST_TEST(std::abs(rescaled / choice.window / 1e-6 - 1) < 1e-9);
  }
  BOOST_TEST(choose_window(design, clock, gaussian(random, 4000, 1)).warnings.size() == 1);
  BOOST_TEST(choose_window(design, clock, arma::ones(4000)).warnings.empty());
}

BOOST_AUTO_TEST_CASE(the_c_interface_gives_the_responses_of_a_parabola) {
  imrep_options* options = nullptr;
  imrep_differentiator* filter = nullptr;
  BOOST_REQUIRE(imrep_options_create("differentiator", &options) == IMREP_OK);
  BOOST_TEST(imrep_differentiator_create(options, 1e-3, &filter) == IMREP_INVALID_OPTION);
  imrep_options_set_real(options, "window", 1);
  imrep_options_set_real(options, "alpha", 1);  // g = 6 t (1 - t)
  BOOST_REQUIRE(imrep_differentiator_create(options, 1e-3, &filter) == IMREP_OK);
  const arma::vec at{-1, 0.25, 2};
  arma::mat first(3, 2);
  arma::mat second(3, 2);
  imrep_differentiator_time_response(filter, 3, at.memptr(), first.memptr(), 3, second.memptr());
  BOOST_TEST(relative_error(first, arma::mat{{0, 0}, {1.125, 3}, {0, 0}}) < 1e-14);
  BOOST_TEST(relative_error(second.col(0), arma::vec{0, 0.15625, 1}) < 1e-14);
  imrep_differentiator_frequency_response(filter, 3, at.memptr(), first.memptr(), 3,
                                          second.memptr(), 3);
  const std::complex<double> exact = 3 * (std::sin(1) - std::cos(1)) * std::polar(1.0, -1.0);
  BOOST_TEST(std::abs(std::complex(first(2, 0), second(2, 0)) - exact) < 1e-5);
  BOOST_TEST(imrep_differentiator_step(filter, arma::datum::inf, nullptr) == IMREP_INVALID_DATA);
  imrep_differentiator_destroy(filter);
  imrep_options_destroy(options);
}

BOOST_AUTO_TEST_CASE(doubtful_designs_warn_and_impossible_ones_are_refused) {
  const DifferentiatorDesign design{{3, 3, 0, {}}, 1};
  BOOST_TEST(Differentiator(design, 5, 1).warnings().at(0).code == "aliasing");
  BOOST_TEST(Differentiator(design, 50, 1).warnings().empty());
  BOOST_TEST(refuses([&] { Differentiator(design, 2, 1); }, Status::invalid_argument, "too few"));
  BOOST_TEST(refuses([&] { Differentiator(design, 1e9, 1); }, Status::limit_exceeded, "limit"));
  BOOST_TEST(refuses(
      [] {
        Differentiator({{1, 1, 0, {}}, 2}, 50, 1);
      },
      Status::invalid_argument, "needs alpha and beta above 1"));
  BOOST_TEST(refuses(
      [] {
        Differentiator({{1.5, 3, 0, {}}, 2}, 50, 1);
      },
      Status::invalid_argument, "infinite at an end"));
  BOOST_TEST(refuses([] { Kernel({3, 3, 0, 0.5}, 1); }, Status::invalid_argument, "no effect"));
  BOOST_TEST(refuses([&] { choose_window(design, Clock(5, 1), arma::ones(5)); },
                     Status::insufficient_data, "too few"));
  BOOST_TEST(refuses(
      [&] {
        jets_of({design, 9, 1}, Clock(50, 2), arma::ones(50), Timing::aligned);
      },
      Status::invalid_argument, "made for a step"));
}
