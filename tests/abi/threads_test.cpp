// Several threads in the library at once. It is also what ThreadSanitizer runs.
#include <array>
#include <boost/test/unit_test.hpp>
#include <functional>
#include <memory>
#include <string>
#include <thread>

#include "abi/fixture.hpp"

using namespace imrep::test;

namespace {

// Boost's assertions are not for threads, so each returns numbers that are compared afterwards.
void check_threads_agree(const std::function<std::vector<double>()>& work) {
  std::array<std::vector<double>, 4> results;
  {
    std::vector<std::jthread> threads;
    threads.reserve(results.size());
    for (std::vector<double>& result : results) {
      threads.emplace_back([&] { result = work(); });
    }
  }
  const std::vector<double> alone = work();
  BOOST_TEST(!alone.empty());
  for (const std::vector<double>& result : results) {
    BOOST_TEST(result == alone, boost::test_tools::per_element());
  }
}

// Takes over a model of order 2; empty for NULL.
std::vector<double> poles_of(imrep_model* model) {
  std::vector<double> poles(2);
  const std::int32_t status = imrep_model_poles(model, poles.data(), nullptr, nullptr, nullptr);
  imrep_model_destroy(model);
  return status == IMREP_OK ? poles : std::vector<double>();
}

}  // namespace

BOOST_FIXTURE_TEST_CASE(identifications_share_data_and_options, Fixture) {
  const imrep_data* records = data();
  const imrep_options* settings = options("identify", {"order", "2", "threads", "2"});
  check_threads_agree([&] {
    imrep_model* result = nullptr;
    imrep_identify(records, settings, &result);
    return poles_of(result);
  });
}

// Long enough for the threads to share each pass over it, and with coloured noise to whiten.
BOOST_FIXTURE_TEST_CASE(the_model_does_not_depend_on_the_number_of_threads, Fixture) {
  constexpr std::int64_t length = 10 * samples;
  const double* input = repeated(u, length);
  std::vector<double> output(length);
  for (int k = 1; k < length; ++k) {
    output[k] = 0.7 * output[k - 1] + input[k - 1] + 0.05 * std::sin(1.0 * k * k);
  }
  imrep_data* made = nullptr;
  BOOST_REQUIRE(imrep_data_create(1, 1, &made) == IMREP_OK);
  const std::unique_ptr<imrep_data, void (*)(imrep_data*)> records(made, imrep_data_destroy);
  BOOST_REQUIRE(imrep_data_add(made, length, nullptr, dt, input, length, output.data(), length) ==
                IMREP_OK);
  std::vector<std::string> files;
  for (const char* threads : {"1", "2"}) {
    const imrep_options* settings =
        options("identify",
                {"order", "1", "delay", "0", "hold", "zoh", "feedthrough", "no", "stable", "yes",
                 "initial", "rest", "window", "2", "bad_samples", "keep", "threads", threads});
    imrep_model* result = nullptr;
    BOOST_REQUIRE(imrep_identify(made, settings, &result) == IMREP_OK);
    files.push_back(bytes(result, imrep_model_serialise));
    imrep_model_destroy(result);
  }
  BOOST_TEST(files[0] == files[1]);
}

BOOST_FIXTURE_TEST_CASE(a_model_serves_many_threads, Fixture) {
  const imrep_model* shared = model();
  check_threads_agree([&] {
    std::vector<double> results(3 * samples);
    const double target = 1;
    std::int64_t size = 0;
    imrep_plan* move = nullptr;
    const bool failed =
        imrep_validate(shared, samples, nullptr, dt, u.data(), samples, y.data(), samples, nullptr,
                       nullptr, results.data(), samples, nullptr) ||
        imrep_model_frequency_response(shared, 0, 0, samples, t.data(), &results[samples], nullptr,
                                       &results[2 * samples], nullptr) ||
        imrep_model_serialise(shared, 0, nullptr, &size) ||
        imrep_plan_create(shared, nullptr, nullptr, nullptr, &target, 2, dt, &move);
    imrep_plan_destroy(move);
    return failed ? std::vector<double>() : results;
  });
}

BOOST_FIXTURE_TEST_CASE(accumulators_give_models_to_many_threads, Fixture) {
  const imrep_stream* shared_stream = stream();
  const imrep_gramian* shared_gramian = gramian();
  check_threads_agree([&] {
    imrep_model* result = nullptr;
    imrep_stream_model(shared_stream, nullptr, &result);
    return poles_of(result);
  });
  check_threads_agree([&] {
    imrep_model* result = nullptr;
    imrep_gramian_model(shared_gramian, 2, 0, &result);
    return poles_of(result);
  });
}

BOOST_AUTO_TEST_CASE(each_thread_keeps_its_own_message) {
  check_threads_agree([] {
    const std::string task =
        std::to_string(std::hash<std::thread::id>()(std::this_thread::get_id()));
    for (int round = 0; round < 200; ++round) {
      imrep_options* options = nullptr;
      imrep_options_create(task.c_str(), &options);
      std::this_thread::yield();
      if (std::string(imrep_last_error()).find(task) == std::string::npos) {
        return std::vector<double>();
      }
    }
    return std::vector<double>{1};
  });
}
