// Shared work is done once, in order where that is asked for, and its failures reach the caller.
#include "base/parallel.hpp"

#include <atomic>
#include <boost/test/unit_test.hpp>
#include <chrono>
#include <numeric>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "base/pipeline.hpp"

using namespace imrep;

namespace {

template <class Work>
std::string failure_of(const Work& work) {
  try {
    work();
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return "none";
}

}  // namespace

BOOST_AUTO_TEST_CASE(nested_tasks_run_once_each) {
  constexpr std::size_t side = 30;
  for (const unsigned threads : {1, 2, 7}) {
    const ThreadTeam team(threads);
    std::vector<int> runs(side * side);
    run_tasks(side, [&](std::size_t outer) {
      run_tasks(side, [&](std::size_t inner) { ++runs[outer * side + inner]; });
    });
    BOOST_TEST(runs == std::vector(side * side, 1));
  }
}

BOOST_AUTO_TEST_CASE(a_sleeping_helper_wakes_for_an_inner_task) {
  const ThreadTeam team(2);
  for (int round = 0; round < 3; ++round) {
    std::atomic<int> present = 0;
    std::atomic<int> met = 0;
    run_tasks(2, [&](std::size_t outer) {
      std::this_thread::sleep_for(std::chrono::milliseconds(10 * outer));
      run_tasks(2 * outer, [&](std::size_t /*inner*/) {
        ++present;
        for (int wait = 0; wait < 20000 && present < 2; ++wait) {
          std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
        met += present == 2 ? 1 : 0;
      });
    });
    BOOST_TEST(met == 2);
  }
}

BOOST_AUTO_TEST_CASE(the_failure_of_the_lowest_task_is_passed_on) {
  for (const unsigned threads : {1, 3}) {
    const ThreadTeam team(threads);
    BOOST_TEST(failure_of([] {
                 run_tasks(20, [](std::size_t index) {
                   if (index % 6 == 5) {
                     throw std::runtime_error(std::to_string(index));
                   }
                 });
               }) == "5");
  }
}

BOOST_AUTO_TEST_CASE(a_pipeline_takes_its_turns_in_order_even_past_a_stall) {
  constexpr std::size_t items = 400;
  std::vector<std::size_t> expected(items);
  std::iota(expected.begin(), expected.end(), 0);
  for (const unsigned threads : {1, 2, 6}) {
    const ThreadTeam team(threads);
    Turn turn;
    std::vector<std::size_t> order;
    std::vector<std::vector<std::size_t>> slots(Pipeline::width);
    Pipeline::run(items, [&](const Pipeline::Item& item) {
      std::this_thread::sleep_for(std::chrono::microseconds(item.index == 300 ? 5000 : 1));
      item.in_turn(turn, [&] { order.push_back(item.index); });
      slots[item.slot()].push_back(item.index);
    });
    BOOST_TEST(order == expected);
    for (std::size_t index = 0; index < items; ++index) {
      BOOST_REQUIRE(slots[index % Pipeline::width].at(index / Pipeline::width) == index);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_failure_in_a_pipeline_leaves_nobody_waiting) {
  const ThreadTeam team(4);
  Turn turn;
  BOOST_TEST(failure_of([&] {
               Pipeline::run(100, [&](const Pipeline::Item& item) {
                 if (item.index == 9) {
                   std::this_thread::sleep_for(std::chrono::milliseconds(5));
                   throw std::runtime_error("broken");
                 }
                 item.in_turn(turn, [] {});
               });
             }) == "broken");
}
