#include "signal/gramian/gramian.hpp"

#include "signal/gramian/gramian_image.hpp"
#include "signal/gramian/sample_queue.hpp"
#include "signal/gramian/uniform_pieces.hpp"
#include "signal/record/decimator.hpp"
#include "support/jet_fixtures.hpp"

using namespace imrep;
using namespace imrep::test;

namespace {

constexpr double missing = std::numeric_limits<double>::quiet_NaN();

JetDesign derivative_design(uword window, uword levels, uword stride, Hold hold = Hold::spline) {
  return {window, levels, default_alpha(levels), stride, Stencil::derivatives, hold};
}

arma::mat product_of(const Gramian& gramian) {
  return gramian.factor().t() * gramian.factor();
}

// Each entry relative to its diagonal entries, since the levels differ by orders of magnitude.
double gramian_gap(const arma::mat& actual, const arma::mat& expected) {
  const arma::vec sizes = arma::sqrt(expected.diag());
  return arma::abs((actual - expected) / (sizes * sizes.t())).max();
}

// The definition: a plain product of taps and samples in every window.
arma::mat defined_gramian(const arma::mat& u, const arma::mat& y, const JetDesign& design,
                          double retention = 1) {
  const JetTaps taps = jet_taps(design);
  const uword size = 1 + design.levels * (u.n_cols + y.n_cols);
  arma::mat sum(size, size);
  for (uword k = 0; k + design.window < u.n_rows; k += design.stride) {
    const arma::vec jet =
        arma::join_cols(arma::ones(1), (u.rows(k, k + design.window).t() * taps.input).as_col(),
                        (y.rows(k, k + design.window).t() * taps.output).as_col());
    sum = std::pow(retention, design.stride) * sum + jet * jet.t();
  }
  return sum;
}

Gramian accumulated(const arma::mat& u, const arma::mat& y, const JetDesign& design) {
  Gramian gramian(u.n_cols, y.n_cols, design);
  gramian.add_checked(view_of(u, y));
  return gramian;
}

}  // namespace

BOOST_AUTO_TEST_CASE(any_chunking_gives_the_gramian_of_the_definition) {
  Random random(1);
  const arma::mat u = gaussian(random, 3000, 2) + 5;
  const arma::mat y = gaussian(random, 3000, 3);
  for (const JetDesign& design : {derivative_design(84, 4, 1, Hold::zoh), jet_design(13, 7),
                                  derivative_design(301, 5, 23, Hold::foh), jet_design(1, 1)}) {
    for (const double retention : {1.0, 0.999}) {
      const arma::mat expected = defined_gramian(u, y, design, retention);
      for (const uword largest : {1, 50, 5000}) {
        Gramian gramian(2, 3, design, retention);
        for (uword first = 0, count = 0; first < u.n_rows; first += count) {
          count = std::min<uword>(u.n_rows - first, random.below(largest + 1));
          gramian.add(view_of(u, y).rows(first, count));
        }
        BOOST_TEST(gramian_gap(product_of(gramian), expected) < 1e-12);
      }
    }
  }
}

// Long chunks go through the Fourier transform, in one of its halves or both, and short ones do
// not.
BOOST_AUTO_TEST_CASE(dense_jets_of_a_long_window_give_the_gramian_of_the_definition) {
  Random random(7);
  const arma::mat u = gaussian(random, 6000, 2) + 5;
  const arma::mat y = gaussian(random, 6000, 1);
  for (const uword stride : {1, 3}) {
    const JetDesign design = derivative_design(400, 3, stride, Hold::zoh);
    const arma::mat expected = defined_gramian(u, y, design, 0.9999);
    for (const uword chunk : {70, 1500, 6000}) {
      Gramian gramian(2, 1, design, 0.9999);
      for (uword first = 0; first < u.n_rows; first += chunk) {
        gramian.add(view_of(u, y).rows(first, std::min(chunk, u.n_rows - first)));
      }
      BOOST_TEST(gramian_gap(product_of(gramian), expected) < 1e-12);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_default_stride_gives_the_gramian_of_every_sample) {
  Random random(2);
  arma::mat u = gaussian(random, 6000, 1);
  u.head_rows(400).zeros();  // so that no part of the signal lies in the ends
  u.tail_rows(400).zeros();
  const arma::mat y = arma::shift(u, 9);
  const uword stride = default_stride(300, default_alpha(4));
  BOOST_TEST(stride == 33U);
  BOOST_TEST(gramian_gap(
                 gramian_matrix(accumulated(u, y, derivative_design(300, 4, stride)), 1, false),
                 gramian_matrix(accumulated(u, y, derivative_design(300, 4, 1)), 1, false)) < 5e-3);
}

BOOST_AUTO_TEST_CASE(no_window_spans_a_cut_or_a_missing_value) {
  Random random(3);
  arma::mat u = gaussian(random, 900, 1);
  arma::mat y = gaussian(random, 900, 1);
  const JetDesign design = jet_design(30, 3);
  const auto part = [&](uword first, uword last) {
    return defined_gramian(u.rows(first, last), y.rows(first, last), design);
  };
  const arma::mat expected = part(0, 199) + part(202, 499) + part(501, 699) + part(700, 899);
  u(200) = y(201) = y(500) = missing;
  Gramian gramian(1, 1, design);
  gramian.add(view_of(u, y).rows(0, 700));
  Gramian rest(1, 1, design);
  rest.add(view_of(u, y).rows(700, 200));
  Gramian merged = gramian;
  merged.merge(rest);
  gramian.cut();
  gramian.add(view_of(u, y).rows(700, 200));
  BOOST_TEST(gramian_gap(product_of(gramian), expected) < 1e-13);
  BOOST_TEST(gramian_gap(product_of(merged), expected) < 1e-13);
}

BOOST_AUTO_TEST_CASE(a_refused_chunk_leaves_the_gramian_as_it_was) {
  Random random(4);
  const arma::mat u = gaussian(random, 40000, 1);
  arma::mat y = u;
  Gramian gramian = accumulated(u.head_rows(100), y.head_rows(100), jet_design(30, 3));
  const Gramian::State before = gramian.state();
  y(39000) = arma::datum::inf;
  BOOST_TEST(refuses([&] { gramian.add_checked(view_of(u, y)); }, Status::invalid_data,
                     "y is inf in row 39001"));
  BOOST_TEST(relative_error(gramian.factor(), before.factor) == 0);
  BOOST_TEST(relative_error(gramian.state().unfinished, before.unfinished) == 0);
}

// The output of an integrator is known exactly between samples, so y' must equal u.
BOOST_AUTO_TEST_CASE(input_taps_integrate_the_hold) {
  Random random(5);
  const StateSpace integrator{arma::zeros(1, 1), arma::ones(1, 1), arma::ones(1, 1),
                              arma::zeros(1, 1)};
  const arma::mat u = gaussian(random, 201, 1);
  for (const Hold hold : {Hold::zoh, Hold::foh}) {
    const arma::mat y = exact_record(integrator, u, 0.01, hold).outputs;
    const auto gap = [&](Hold assumed) {
      const JetTaps taps = jet_taps(derivative_design(200, 3, 1, assumed));
      return relative_error(y.t() * taps.output.tail_cols(2), u.t() * taps.input.head_cols(2));
    };
    BOOST_TEST(gap(hold) < 3e-3);
    BOOST_TEST(gap(hold == Hold::zoh ? Hold::foh : Hold::zoh) > 1e-2);
  }
}

BOOST_AUTO_TEST_CASE(the_rank_is_lm_plus_n_even_far_from_the_origin) {
  Random random(6);
  for (int trial = 0; trial < 20; ++trial) {
    const uword n = random.below(6);
    const uword m = 1 + random.below(3);
    const uword p = 1 + random.below(3);
    const uword levels = n + 2;
    StateSpace plant = damped_plant(random, n, m, p);
    plant.d = gaussian(random, p, m);
    const Record record = exact_record(plant, random_levels(random, 1500, m, 3), 0.1, Hold::zoh, 1);
    const Gramian gramian =
        accumulated(1e6 * record.inputs, record.outputs + 1e3, jet_design(50, levels));
    const arma::vec values = jet_spectrum(gramian);
    BOOST_TEST(arma::accu(values > 1e-9) == levels * m + n);
    BOOST_TEST(excitation_order(gramian) == levels);
    const arma::mat jets = gramian.factor().submat(1, 1, values.n_elem, values.n_elem).t();
    const arma::vec sizes = arma::sqrt(arma::sum(arma::square(jets), 1));
    const arma::mat image = jet_image(gramian, n).eval().each_col() / sizes;
    const arma::mat unit_jets = jets.each_col() / sizes;
    BOOST_TEST(relative_error(image * least_squares(image, unit_jets), unit_jets) < 1e-8);
  }
}

BOOST_AUTO_TEST_CASE(each_sine_excites_two_orders) {
  const arma::vec t = arma::regspace(0, 1999);
  arma::mat u(2000, 1, arma::fill::value(7));
  for (uword sines = 0; sines < 3; ++sines) {
    BOOST_TEST(excitation_order(accumulated(u, u, jet_design(60, 6))) == 2 * sines);
    u += arma::sin(0.07 * (sines + 1) * t);
  }
  BOOST_TEST(excitation_order(accumulated(arma::join_rows(u, 2 * u), u, jet_design(60, 6))) == 0U);
}

BOOST_AUTO_TEST_CASE(pieces_bridge_short_runs_of_missing_outputs_only) {
  const arma::mat ramp = arma::regspace(0, 99);
  Record record{Clock(100, 0.5), ramp, 2 * ramp};
  record.outputs.rows(10, 12).fill(missing);
  record.outputs.rows(50, 53).fill(missing);
  const UniformPieces data = uniform_pieces({{"u"}, {"y"}, {record}}, Hold::foh, {0.75});
  BOOST_REQUIRE(data.pieces.size() == 2U);
  BOOST_TEST(data.step == 0.5);
  BOOST_TEST(relative_error(data.pieces[0].outputs, 2 * ramp.head_rows(50)) < 1e-15);
  BOOST_TEST(relative_error(data.pieces[1].inputs, ramp.tail_rows(46) - 1.5) < 1e-15);
}

BOOST_AUTO_TEST_CASE(the_queue_delays_and_bridges_in_any_chunks) {
  const arma::mat ramp = arma::regspace(0, 59);
  arma::mat y = 2 * ramp;
  y.rows(10, 12).fill(missing);
  y.rows(30, 33).fill(missing);
  arma::mat expected = arma::join_rows(arma::clamp(ramp - 2.25, 0, 60), 2 * ramp);
  expected.submat(30, 1, 33, 1).fill(-1);
  for (const uword chunk : {1, 2, 5, 60}) {
    SampleQueue queue({2.25});
    arma::mat all;
    for (uword first = 0; first < 60; first += chunk) {
      all = arma::join_cols(all, queue.push(view_of(ramp, y).rows(first, chunk)));
    }
    all = arma::join_cols(all, queue.finish());
    BOOST_TEST(relative_error(all.replace(missing, -1), expected) < 1e-15);
  }
}

BOOST_AUTO_TEST_CASE(decimation_keeps_slow_signals_and_removes_their_aliases) {
  const arma::vec t = arma::regspace(0, 999);
  const arma::mat kept =
      Decimator().push(arma::join_rows(t, arma::cos((arma::datum::pi / 2 - 0.05) * t)));
  BOOST_TEST(relative_error(kept.col(0), 7.5 + 4 * arma::regspace(0, 246)) < 1e-15);
  BOOST_TEST(arma::abs(kept.col(1)).max() < 1e-6);
}
