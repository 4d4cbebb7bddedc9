// The screening's stages, on records whose faults and whose plant are known.
#include "identify/loop/compression.hpp"
#include "identify/loop/feedback.hpp"
#include "identify/screen/input_steps.hpp"
#include "identify/screen/jumps.hpp"
#include "identify/screen/review.hpp"
#include "support/checks.hpp"

using namespace imrep;
using namespace imrep::test;

namespace {

using arma::uword;

constexpr uword log_rows = 600;

// 2 / (10 s + 1)
Model lag_model() {
  Model model;
  model.system = {{-0.1}, {0.2}, {1.0}, {0.0}};
  model.input_offset = model.output_offset = model.input_delay = {0.0};
  return model;
}

arma::vec lag_response(const arma::vec& input) {
  arma::vec output(input.n_elem, arma::fill::zeros);
  for (uword k = 1; k < input.n_elem; ++k) {
    output[k] = 2 * input[k - 1] + std::exp(-0.1) * (output[k - 1] - 2 * input[k - 1]);
  }
  return output;
}

Dataset log_of(const arma::vec& input, const arma::vec& output) {
  return {{"u"}, {"y"}, {{Clock(input.n_elem, 1), input, output}}};
}

Dataset lag_log(Random& random, const arma::vec& input) {
  return log_of(input, lag_response(input) + 0.01 * gaussian(random, log_rows, 1));
}

arma::vec square_wave() {
  return arma::sign(arma::sin((arma::regspace(0, log_rows - 1) + 0.5) * arma::datum::pi / 50));
}

Edits review_of(const Dataset& log) {
  return reviewed(log, suspects_in(log), {}, lag_model(), true);
}

// As "spike 100+1".
std::string list_of(const Edits& edits) {
  std::string list;
  for (const BadSamples& bad : edits) {
    list += (list.empty() ? "" : ", ") + bad.kind + " " + std::to_string(bad.first) + "+" +
            std::to_string(bad.count);
  }
  return list;
}

// Under u = 0.5 (e + sum of e / 10), with a wandering load and a step of the set-point.
Dataset loop_log(Random& random, double step, bool with_setpoint) {
  const arma::vec load = 0.02 * arma::cumsum(gaussian(random, log_rows, 1));
  arma::vec setpoint(log_rows, arma::fill::zeros);
  setpoint.tail(log_rows / 2).fill(step);
  arma::vec input(log_rows);
  arma::vec output(log_rows);
  double state = 0;
  double sum = 0;
  for (uword k = 0; k < log_rows; ++k) {
    output[k] = state + load[k];
    sum += setpoint[k] - output[k];
    input[k] = 0.5 * (setpoint[k] - output[k] + sum / 10);
    state = 2 * input[k] + std::exp(-0.1) * (state - 2 * input[k]);
  }
  Dataset log = log_of(input, output);
  if (with_setpoint) {
    log.records[0].setpoints = setpoint;
  }
  return log;
}

}  // namespace

BOOST_AUTO_TEST_CASE(only_a_sentinel_is_impossible) {
  Random random(1);
  Dataset log = lag_log(random, square_wave());
  log.records[0].outputs.rows(100, 101).fill(-9999);
  log.records[0].outputs[320] = 500;
  BOOST_TEST(list_of(sentinels_in(log)) == "sentinel 100+2");
  BOOST_TEST(repeats_in(log).empty());
}

BOOST_AUTO_TEST_CASE(a_corner_is_no_jump) {
  arma::vec ramp = arma::clamp(arma::regspace(0, 99), 50, 100);
  BOOST_TEST(jumps_of(Trace(ramp.memptr(), ramp.n_elem), 0.1).empty());
  ramp.tail(20) += 5;
  BOOST_TEST((jumps_of(Trace(ramp.memptr(), ramp.n_elem), 0.1) == std::vector<uword>{80}));
}

BOOST_AUTO_TEST_CASE(a_jump_is_provoked_where_other_steps_bring_the_like) {
  const arma::vec input = square_wave();
  arma::vec output = 3 * arma::shift(input, 4);
  output.tail(log_rows - 220) += 3;
  const Trace trace(output.memptr(), log_rows);
  BOOST_TEST((unprovoked(trace, {54, 104, 220}, input, {4}) == std::vector<uword>{220}));
}

BOOST_AUTO_TEST_CASE(the_review_finds_each_fault_where_it_is) {
  Random random(2);
  Dataset log = lag_log(random, square_wave());
  BOOST_TEST(review_of(log).empty());
  arma::mat& output = log.records[0].outputs;
  output[130] += 3;
  output.rows(205, 239).fill(output[205]);
  output.tail_rows(log_rows - 430) += 1;
  const Edits edits = review_of(log);
  BOOST_TEST(list_of(edits) == "shift 0+430, spike 130+1, frozen 205+35");
  BOOST_TEST(std::abs(edits.at(0).shift + 1) < 0.01);
}

BOOST_AUTO_TEST_CASE(a_glitch_goes_with_its_tail_and_a_burst_whole) {
  Random random(3);
  Dataset log = lag_log(random, square_wave());
  log.records[0].outputs.rows(125, 184) += 10 * arma::exp(-arma::regspace(0, 59) / 4);
  log.records[0].outputs.rows(400, 459) += 3 * gaussian(random, 60, 1);
  const Edits edits = review_of(log);
  BOOST_TEST_REQUIRE(edits.size() == 2U, list_of(edits));
  // The tail is under a hundredth of the glitch after 4 log(100) samples.
  BOOST_TEST((edits[0].first == 125 && edits[0].count >= 17 && edits[0].count <= 21));
  BOOST_TEST((edits[1].kind == "burst" && edits[1].first + 1 >= 400 && edits[1].first <= 400 &&
              edits[1].count >= 60 && edits[1].count <= 62));
}

BOOST_AUTO_TEST_CASE(a_pulse_goes_only_if_the_output_ignores_it) {
  Random random(4);
  arma::vec input = square_wave();
  input[120] += 8;
  Dataset log = lag_log(random, input);
  log.records[0].inputs[370] += 8;
  BOOST_TEST(list_of(suspects_in(log).pulses) == "spike 120+1, spike 370+1");
  BOOST_TEST(list_of(review_of(log)) == "spike 370+1");
}

BOOST_AUTO_TEST_CASE(a_loop_is_told_from_a_feedthrough) {
  for (int seed = 0; seed < 5; ++seed) {
    Random random(seed);
    for (const bool with_setpoint : {false, true}) {
      const Feedback moved = feedback_in(loop_log(random, 2, with_setpoint));
      BOOST_TEST((moved.present && moved.excited && moved.sign == 1));
      const Feedback regulating = feedback_in(loop_log(random, 0, with_setpoint));
      BOOST_TEST((regulating.present && !regulating.excited));
      // By the trapezoidal rule, half a step of the integral is proportional action.
      const ControlLaw law = regulating.law.value_or(ControlLaw{});
      BOOST_TEST(std::abs(law.kp - 0.525) < 1e-6);
      BOOST_TEST(std::abs(law.ki - 0.05) < 1e-6);
    }
    const arma::vec wander = lag_response(gaussian(random, log_rows, 1));
    const arma::vec cell = wander + lag_response(wander) + 1e-3 * gaussian(random, log_rows, 1);
    BOOST_TEST(!feedback_in(log_of(wander, cell)).present);
    BOOST_TEST(!feedback_in(lag_log(random, square_wave())).present);
  }
}

BOOST_AUTO_TEST_CASE(a_compressed_signal_comes_back_within_its_dead_band) {
  constexpr double band = 0.1;
  Random random(5);
  arma::vec truth = 0.02 * arma::cumsum(gaussian(random, 4000, 1));
  truth.tail(2000) += 3;
  std::vector<uword> kept{0};
  for (uword k = 1; k < truth.n_elem; ++k) {
    if (std::abs(truth[k] - truth[kept.back()]) > band || k + 1 == truth.n_elem) {
      kept.push_back(k);
    }
  }
  const arma::vec time = arma::regspace(0, truth.n_elem - 1);
  arma::vec lines;
  arma::interp1(arma::vec(time(arma::uvec(kept))), arma::vec(truth(arma::uvec(kept))), time, lines);
  BOOST_TEST(arma::abs(lines - truth).max() > 10 * band);
  const Decompressed restored = decompressed(log_of(lines, truth)).value_or(Decompressed{});
  BOOST_TEST_REQUIRE(restored.channels == "u");
  BOOST_TEST(arma::abs(restored.data.records[0].inputs - truth).max() < 2 * band);
}
