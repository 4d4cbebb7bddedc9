// The whitening filter against the Gaussian density written out with a dense covariance.
#include "signal/noise/arma_model.hpp"
#include "signal/noise/arma_starts.hpp"
#include "support/checks.hpp"

using namespace imrep;
using namespace imrep::test;

namespace {

// Divides the polynomials of each section out, term by term.
arma::vec impulse_response_of(const ArmaModel& model, arma::uword length) {
  arma::vec response(length + 2, arma::fill::zeros);
  response[2] = 1;
  const Cascade cascade = model.cascade();
  for (std::size_t i = 0; i < cascade.count; ++i) {
    const auto [p1, p2, z1, z2] = cascade.sections.at(i);
    const arma::vec in = response;
    for (arma::uword k = 2; k < in.n_elem; ++k) {
      response[k] =
          in[k] - z1 * in[k - 1] - z2 * in[k - 2] + p1 * response[k - 1] + p2 * response[k - 2];
    }
  }
  return response.tail(length);
}

// The lower Cholesky factor of the stationary covariance at those steps.
arma::mat covariance_root_at(const ArmaModel& model, const arma::uvec& times) {
  const arma::vec response = impulse_response_of(model, 3000);
  arma::vec lagged(times.max() + 1);
  for (arma::uword lag = 0; lag < lagged.n_elem; ++lag) {
    lagged[lag] = arma::dot(response.head(3000 - lag), response.tail(3000 - lag));
  }
  const arma::mat covariance = arma::toeplitz(lagged);
  return arma::chol(arma::mat(covariance(times, times)), "lower");
}

}  // namespace

BOOST_AUTO_TEST_CASE(innovations_are_those_of_the_cholesky_factor) {
  Random random(1);
  constexpr arma::uword rows = 120;
  constexpr arma::uword half = rows / 2;
  for (arma::uword order = 1; order <= highest_arma_order; ++order) {
    for (const bool gaps : {false, true}) {
      const ArmaModel model{arma::clamp(gaussian(random, order, 1), -1, 1),
                            0.5 * gaussian(random, order, 1)};
      arma::mat signals = gaussian(random, rows, 10);
      signals(half, 8, arma::size(half, 2)).zeros();  // their filters ring on
      std::vector<std::uint8_t> steps(rows, 1);
      if (gaps) {
        signals(arma::uvec{0, 7, 8, 59, 100}, arma::uvec{0}).fill(arma::datum::nan);
        steps[30] = steps[60] = 4;
      }
      const arma::uvec seen = arma::find_finite(signals.col(0));
      const arma::uvec times = arma::cumsum(arma::conv_to<arma::uvec>::from(steps)).eval()(seen);

      Whitener whitener = whitener_of(model, true, 0);
      arma::mat lead(rows, 1 + 2 * order);
      arma::mat alike(rows, 9);
      for (const arma::uword first : {arma::uword{0}, half}) {
        const arma::mat block = signals.rows(first, first + half - 1);
        arma::mat others = arma::resize(block.tail_cols(alike.n_cols), half, 16).t();
        arma::mat out(arma::size(others));
        arma::mat innovations(lead.n_cols, half);
        whitener.take(half, block.memptr(), &steps[first]);
        whitener.write_innovations(innovations.memptr(), innovations.n_rows);
        whitener.whiten_alike({others.memptr(), half, 16}, first == 0 ? 9 : 7, out.memptr());
        lead.rows(first, first + half - 1) = innovations.t();
        alike.rows(first, first + half - 1) = out.head_rows(alike.n_cols).t();
      }

      const auto dense = [&](const ArmaModel& noise) {
        const arma::mat root = covariance_root_at(noise, times);
        return std::pair(arma::mat(arma::solve(arma::trimatl(root), signals.rows(seen))),
                         2 * arma::accu(arma::log(root.diag())));
      };
      const auto [expected, log_determinant] = dense(model);
      BOOST_TEST(relative_error(arma::join_rows(lead.col(0), alike).eval().rows(seen), expected) <
                 1e-7);
      BOOST_TEST(std::abs(whitener.log_determinant() - log_determinant) < 1e-6);

      const arma::uword k = 2 * order - 1 - (gaps ? order : 0);
      ArmaModel above = model;
      ArmaModel below = model;
      above.parameter(k) += 1e-4;
      below.parameter(k) -= 1e-4;
      const auto [high, high_determinant] = dense(above);
      const auto [low, low_determinant] = dense(below);
      BOOST_TEST(relative_error(lead(seen, arma::uvec{1 + k}), (high - low).eval().col(0) / 2e-4) <
                 1e-3);
      BOOST_TEST(std::abs(whitener.log_determinant_slope(k) -
                          (high_determinant - low_determinant) / 2e-4) < 1e-2);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_tolerance_bounds_the_error_of_the_likelihood) {
  constexpr arma::uword rows = 3000;
  constexpr double tolerance = 0.01;
  Random random(2);
  arma::vec signal = arma::cumsum(0.03 * gaussian(random, rows, 1)) + gaussian(random, rows, 1);
  signal(arma::uvec{1000, 2000}).fill(arma::datum::nan);
  const auto cost_within = [&](double allowed) {
    Whitener whitener = whitener_of(first_order_arma(0.9999, 0.97), false, allowed);
    arma::vec innovations(rows);
    whitener.take(rows, signal.memptr(), nullptr);
    whitener.write_innovations(innovations.memptr(), 1);
    return arma::dot(innovations, innovations) + whitener.log_determinant();
  };
  // The start and each gap leave up to the tolerance times a chi-square.
  const double error = std::abs(cost_within(tolerance) - cost_within(0));
  BOOST_TEST(error > 1e-6);
  BOOST_TEST(error < 3 * 4 * tolerance);
}

BOOST_AUTO_TEST_CASE(products_and_state_spaces_keep_the_impulse_response) {
  const ArmaModel drift = first_order_arma(0.95, 0.4);
  const ArmaModel hum = second_order_arma(std::polar(0.99, 0.3), std::polar(0.8, 0.35));
  const ArmaModel ripple = first_order_arma(-0.5, 0.1);
  const arma::vec first_two =
      arma::conv(impulse_response_of(drift, 30), impulse_response_of(hum, 30)).eval().head_rows(30);
  const arma::vec all = arma::conv(first_two, impulse_response_of(ripple, 30)).eval().head_rows(30);
  BOOST_TEST(relative_error(impulse_response_of(drift * hum * ripple, 30), all) < 1e-12);
  const InnovationsForm form = innovations_form(drift * hum);
  BOOST_TEST(form.a.n_rows == 3U);
  arma::vec state = form.k;
  for (arma::uword k = 1; k < 30; ++k, state = form.a * state) {
    BOOST_TEST(std::abs(arma::dot(form.c, state) - first_two[k]) < 1e-12);
  }
}

BOOST_AUTO_TEST_CASE(starts_point_at_a_hum_and_find_nothing_in_white_noise) {
  Random random(2);
  const arma::vec noise = gaussian(random, 2000, 1);
  for (const ArmaStart& start : arma_starts(noise)) {
    BOOST_TEST(start.gain < 16);
  }
  const ArmaStart peak = arma_starts(noise + arma::sin(0.7 * arma::regspace(0, 1999))).front();
  BOOST_TEST(std::abs(std::acos(std::tanh(peak.factor.poles[0])) - 0.7) < 0.005);
  BOOST_TEST(peak.gain > 500);
}
