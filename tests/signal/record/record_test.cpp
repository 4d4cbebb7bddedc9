#include "signal/record/record.hpp"

#include "signal/record/channel_names.hpp"
#include "signal/record/held_signal.hpp"
#include "support/checks.hpp"

using namespace imrep;
using namespace imrep::test;

namespace {

Clock clock_from(const arma::vec& stamps) {
  return Clock::from_stamps(stamps.memptr(), stamps.n_elem);
}

std::vector<arma::uword> stretch_lengths(const arma::vec& stamps, const arma::vec& input) {
  std::vector<arma::uword> lengths;
  for (const Stretch& stretch : stretches_of({clock_from(stamps), input, input})) {
    lengths.push_back(stretch.record.clock.size());
  }
  return lengths;
}

}  // namespace

BOOST_AUTO_TEST_CASE(rounded_stamps_give_a_uniform_clock) {
  const arma::vec steps = arma::regspace(0.0, 2999.0);
  for (const arma::vec& stamps :
       {arma::vec(1.7e9 + 1e-3 * steps), arma::vec(arma::round(steps / 30 * 1000) / 1000)}) {
    BOOST_TEST(clock_from(stamps).uniform());
  }
  BOOST_TEST(clock_from(1.7e9 + 1e-3 * steps).step() == 1e-3, boost::test_tools::tolerance(1e-6));
  BOOST_TEST(!clock_from(steps + 0.1 * arma::sin(steps)).uniform());
}

BOOST_AUTO_TEST_CASE(time_must_increase) {
  BOOST_TEST(refuses([] { clock_from({0, 1, 1, 2}); }, Status::invalid_data, "sample 3"));
  BOOST_TEST(refuses([] { clock_from({0, arma::datum::nan}); }, Status::invalid_data, "NaN"));
}

BOOST_AUTO_TEST_CASE(the_spline_hold_reproduces_a_cubic_on_any_stamps) {
  for (const arma::vec& stamps : {arma::vec{0, 0.4, 1.5, 2}, arma::vec{0, 1, 1.2, 3, 4.5, 5, 7}}) {
    const arma::vec cubic{0.5, -2, 1, 3};
    const arma::vec samples = arma::polyval(cubic, stamps);
    const Clock clock = clock_from(stamps);
    const HeldSignal signal(clock, samples.memptr(), Hold::spline);
    for (const double t : {0.1, 1.3, 2.0}) {
      BOOST_TEST(std::abs(signal.at(t)[0] - arma::polyval(cubic, arma::vec{t}).eval()[0]) < 1e-12);
      BOOST_TEST(std::abs(signal.at(t)[3] - 3) < 1e-11);
    }
    BOOST_TEST(signal.at(-1)[0] == 3);
  }
}

BOOST_AUTO_TEST_CASE(steps_that_vary_all_along_are_no_gaps) {
  const arma::vec steps = arma::repmat(arma::vec{1, 2, 2, 3, 4}, 20, 1);
  const arma::vec stamps = arma::cumsum(steps);
  BOOST_TEST(stretch_lengths(stamps, arma::sin(stamps)) == std::vector<arma::uword>{100});
}

BOOST_AUTO_TEST_CASE(a_record_is_cut_only_where_its_input_is_unknown) {
  using Lengths = std::vector<arma::uword>;
  const arma::vec stamps = arma::regspace(0.0, 39.0);
  arma::vec input = arma::floor(stamps / 10);
  input[4] = arma::datum::nan;  // within a level
  BOOST_TEST(stretch_lengths(stamps, input) == Lengths{39});
  input[20] = arma::datum::nan;  // hides when the input moved
  BOOST_TEST(stretch_lengths(stamps, input) == (Lengths{19, 19}));
  arma::vec paused = stamps;
  paused.tail(5) += 50;
  BOOST_TEST(stretch_lengths(paused, arma::floor(stamps / 10)) == (Lengths{35, 5}));
}

BOOST_AUTO_TEST_CASE(a_missing_input_is_not_bridged_where_it_may_hide_a_pulse) {
  const arma::vec input{0, 0, 1, 0, 0, arma::datum::nan, 0, 0};
  BOOST_TEST(stretch_lengths(arma::regspace(0.0, 7.0), input) == (std::vector<arma::uword>{5, 2}));
}

BOOST_AUTO_TEST_CASE(a_slower_sample_rate_is_no_gap) {
  const arma::vec stamps =
      arma::join_cols(arma::regspace(0.0, 29.0), 50 * arma::regspace(1.0, 10.0));
  BOOST_TEST(stretch_lengths(stamps, arma::sin(stamps)) == (std::vector<arma::uword>{30, 1, 9}));
}

BOOST_AUTO_TEST_CASE(names_must_be_utf8) {
  BOOST_TEST(checked_name("T in \xC2\xB0") == "T in \xC2\xB0");
  for (const char* name : {"\xB0", "\xC0\x80", "\xED\xA0\x80", "\xE2\x82"}) {
    BOOST_TEST(refuses([&] { checked_name(name); }, Status::invalid_data, "UTF-8"));
  }
}
