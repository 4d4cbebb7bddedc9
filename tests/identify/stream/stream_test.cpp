#include "identify/stream/stream.hpp"

#include <boost/crc.hpp>

#include "identify/ladder/direct.hpp"
#include "support/jet_fixtures.hpp"

using namespace imrep;
using namespace imrep::test;

namespace {

using Bytes = std::vector<std::uint8_t>;

Record measured(Random& random, const StateSpace& plant, uword samples, double step = 0.1,
                uword duration = 6) {
  Record record =
      exact_record(plant, random_levels(random, samples, plant.inputs(), duration), step);
  record.outputs += 0.02 * gaussian(random, samples, plant.outputs()) + 20;
  return record;
}

Stream streamed(const Record& record, const StreamSettings& settings = {}) {
  Stream stream(record.inputs.n_cols, record.outputs.n_cols, record.clock.step(), settings);
  stream.add(view_of(record.inputs, record.outputs));
  return stream;
}

Model model_of(const Stream& stream) {
  return stream_model(stream, stream.settings());
}

StreamSettings of_order(uword order) {
  StreamSettings settings;
  settings.identify.order = order;
  return settings;
}

bool warns(const Model& model, const std::string& code) {
  return std::ranges::count(model.warnings, code, &Warning::code) > 0;
}

double largest_factor_gap(const Stream& actual, const Stream& expected) {
  BOOST_REQUIRE(actual.rungs().size() == expected.rungs().size());
  double gap = 0;
  for (uword i = 0; i < actual.rungs().size(); ++i) {
    const arma::mat& a = actual.rungs()[i].factor();
    const arma::mat& b = expected.rungs()[i].factor();
    gap = std::max(gap, relative_error(a.t() * a, b.t() * b));
  }
  return gap;
}

Bytes with_right_checksum(Bytes bytes) {
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size() - 8);
  for (uword i = 0; i < 8; ++i) {
    bytes[bytes.size() - 8 + i] =
        static_cast<std::uint8_t>(std::uint64_t{crc.checksum()} >> (8 * i));
  }
  return bytes;
}

}  // namespace

BOOST_AUTO_TEST_CASE(order_and_offset_come_from_the_gramians) {
  Random random(1);
  for (const auto& [n, m, p] : {std::array<uword, 3>{1, 1, 1}, {4, 1, 1}, {3, 2, 2}}) {
    const StateSpace plant = damped_plant(random, n, m, p);
    const Model model = model_of(streamed(measured(random, plant, 20000)));
    BOOST_TEST(model.system.order() == n);
    BOOST_TEST(model.warnings.empty());
    BOOST_TEST(response_error(model.system, plant) < 0.01);
    BOOST_TEST(arma::abs(output_at_rest(model) - 20).max() < 2e-3);
    BOOST_TEST(arma::abs(model.origin.noise / 0.02 - 1).max() < 0.05);
  }
}

BOOST_AUTO_TEST_CASE(an_oversampled_plant_is_found_from_decimated_signals) {
  Random random(2);
  const StateSpace plant = damped_plant(random, 2, 1, 1);
  const Model model = model_of(streamed(measured(random, plant, 100'000, 1e-3, 500)));
  BOOST_TEST(model.origin.window > 0.5);
  BOOST_TEST(model.system.order() == 2U);
  BOOST_TEST(root_error(eigenvalues(model.system.a), eigenvalues(plant.a)) < 0.01);
}

BOOST_AUTO_TEST_CASE(poles_that_no_one_window_sees_are_found_together) {
  Random random(8);
  const StateSpace plant{{{-0.02, 0, 0}, {0, -0.5, 4}, {0, -4, -0.5}},
                         arma::vec{0.1, 0, 1},
                         {{1, 1, 0}},
                         arma::zeros(1, 1)};
  const Model model = model_of(streamed(measured(random, plant, 40000, 0.1, 5)));
  BOOST_TEST(model.system.order() == 3U);
  BOOST_TEST(name_of(model.hold) == "zoh");
  BOOST_TEST(root_error(eigenvalues(model.system.a), eigenvalues(plant.a)) < 5e-3);
}

BOOST_AUTO_TEST_CASE(an_unstable_plant_under_feedback_is_found_with_a_warning) {
  Random random(9);
  const Model model = model_of(streamed(unstable_record(random)));
  BOOST_TEST(root_error(eigenvalues(model.system.a), arma::cx_vec{2.0}) < 1e-3);
  BOOST_TEST(warns(model, "unstable"));
}

BOOST_AUTO_TEST_CASE(drift_does_not_become_a_slow_pole) {
  Random random(10);
  const StateSpace plant{{{0, 1}, {-5, -2}}, arma::vec{0, 5}, {{1, 0}}, arma::zeros(1, 1)};
  Record record = measured(random, plant, 30000);
  record.outputs += 0.002 * arma::cumsum(gaussian(random, 30000, 1));
  const Model model = model_of(streamed(record));
  BOOST_TEST(model.system.order() == 2U);
  BOOST_TEST(response_error(model.system, plant) < 0.01);
}

BOOST_AUTO_TEST_CASE(chunks_and_storage_change_nothing) {
  Random random(3);
  Record record = measured(random, damped_plant(random, 2, 2, 1), 6000);
  for (int k = 0; k < 200; ++k) {
    record.outputs(random.below(6000)) = arma::datum::nan;
  }
  record.inputs(4000, 1) = arma::datum::nan;
  StreamSettings settings = of_order(2);
  settings.identify.delay = arma::vec{0, 0.25};
  settings.memory = 500;
  Stream stream(2, 1, 0.1, settings);
  stream.output_names = {"level"};
  for (uword first = 0, count = 0; first < 6000; first += count) {
    count = std::min<uword>(6000 - first, random.below(first < 100 ? 3 : 400));
    stream.add(view_of(record.inputs, record.outputs).rows(first, count));
    stream = Stream::deserialised(stream.serialised());
  }
  BOOST_TEST(stream.samples() == 6000U);
  BOOST_TEST(stream.output_names[0] == "level");
  BOOST_TEST(largest_factor_gap(stream, streamed(record, settings)) < 1e-12);
}

BOOST_AUTO_TEST_CASE(merging_equals_one_experiment_after_another) {
  Random random(4);
  const StateSpace plant = damped_plant(random, 2, 1, 1);
  const Record second = measured(random, plant, 5000);
  Stream merged = streamed(measured(random, plant, 200), of_order(2));
  merged.cut();
  Stream sequence = merged;
  sequence.add(view_of(second.inputs, second.outputs));
  sequence.cut();
  merged.merge(streamed(second, of_order(2)));
  BOOST_TEST(merged.samples() == 5200U);
  BOOST_TEST(largest_factor_gap(merged, sequence) < 1e-12);
  BOOST_TEST(refuses([&] { merged.merge(Stream(1, 1, 0.2, of_order(2))); },
                     Status::invalid_argument, "sample times"));
  BOOST_TEST(
      refuses([&] { merged.merge(Stream(1, 1, 0.1, {})); }, Status::invalid_argument, "options"));
}

BOOST_AUTO_TEST_CASE(a_memory_follows_a_plant_that_changes) {
  Random random(5);
  const StateSpace before = damped_plant(random, 2, 1, 1);
  const StateSpace after{2 * before.a, before.b, before.c, before.d};
  const Record early = measured(random, before, 15000);
  const Record late = measured(random, after, 15000);
  StreamSettings settings = of_order(2);
  const auto final_error = [&] {
    Stream stream = streamed(early, settings);
    BOOST_TEST(response_error(model_of(stream).system, before) < 0.02);
    stream.add(view_of(late.inputs, late.outputs));
    return response_error(model_of(stream).system, after);
  };
  BOOST_TEST(final_error() > 0.1);
  settings.memory = 120;
  BOOST_TEST(final_error() < 0.03);
}

BOOST_AUTO_TEST_CASE(doubtful_data_are_warned_of_and_useless_data_refused) {
  Random random(6);
  const StateSpace plant = damped_plant(random, 3, 1, 1);
  Record sine = exact_record(plant, arma::sin(0.1 * arma::regspace(0, 4999)), 0.1);
  sine.outputs += 0.01 * gaussian(random, 5000, 1);
  BOOST_TEST(warns(model_of(streamed(sine)), "weak_excitation"));
  Record record = measured(random, plant, 5000);
  Record drifting = record;
  drifting.outputs += 0.002 * arma::cumsum(gaussian(random, 5000, 1));
  BOOST_TEST(warns(model_of(streamed(drifting)), "coloured_residual"));
  BOOST_TEST(warns(model_of(streamed(measured(random, plant, 200))), "short_record"));
  record.outputs = gaussian(random, 5000, 1);
  BOOST_TEST(warns(model_of(streamed(record)), "poor_fit"));
  record.inputs.fill(3);
  BOOST_TEST(refuses([&] { model_of(streamed(record)); }, Status::insufficient_data,
                     "u1 has been constant"));
  BOOST_TEST(refuses([&] { model_of(streamed(measured(random, plant, 12))); },
                     Status::insufficient_data, "too few samples"));
}

// Inputs that act alike to seven digits leave M(s) with half of its digits, in about one case of
// six.
BOOST_AUTO_TEST_CASE(an_inaccurate_image_is_warned_of_in_a_stream_and_by_the_direct_method) {
  Random random(11);
  StreamSettings settings = of_order(4);
  settings.identify.hold = Hold::zoh;
  settings.identify.feedthrough = false;
  const auto warnings_at = [&](double difference) {
    StateSpace plant = damped_plant(random, 4, 2, 2);
    plant.b.col(1) = plant.b.col(0) + difference * plant.b.col(1);
    const Record record = exact_record(plant, random_levels(random, 300, 2, 5), 0.1);
    const Dataset data{{"u1", "u2"}, {"y1", "y2"}, {record}};
    return std::pair(warns(model_of(streamed(record, settings)), "inaccurate_image"),
                     warns(identify_direct(data, settings.identify), "inaccurate_image"));
  };
  BOOST_TEST((warnings_at(1) == std::pair(false, false)));
  bool in_stream = false;
  bool in_direct = false;
  for (int trial = 0; trial < 100 && !(in_stream && in_direct); ++trial) {
    const auto [stream, direct] = warnings_at(5e-8);
    in_stream = in_stream || stream;
    in_direct = in_direct || direct;
  }
  BOOST_TEST(in_stream);
  BOOST_TEST(in_direct);
}

BOOST_AUTO_TEST_CASE(damaged_bytes_are_refused) {
  Random random(7);
  const Bytes stored =
      streamed(measured(random, damped_plant(random, 1, 1, 1), 40), of_order(0)).serialised();
  const auto refused = [](const Bytes& bytes, const std::string& words) {
    return refuses([&] { Stream::deserialised(bytes); }, Status::invalid_format, words);
  };
  BOOST_TEST(refused({}, "not a stored stream"));
  BOOST_TEST(refused({stored.begin(), stored.end() - 8}, "cut short"));
  Bytes bytes = stored;
  bytes[8] = 2;
  BOOST_TEST(refused(bytes, "version 2"));
  // A writer with a fault gives wrong fields under a right checksum.
  for (uword i = 16; i < 400; ++i) {
    bytes = stored;
    bytes[i] ^= 0xff;
    BOOST_TEST(refused(bytes, "checksum"));
    try {
      const Bytes resealed = with_right_checksum(bytes);
      BOOST_TEST((Stream::deserialised(resealed).serialised() == resealed));
    } catch (const Error& error) {
      BOOST_TEST((error.status() == Status::invalid_format));
    }
  }
}
