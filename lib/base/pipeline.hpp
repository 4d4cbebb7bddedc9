// Consecutive items that threads work on at once, but for the stages that carry a state from one
// item to the next.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <functional>

#include "base/beacon.hpp"

namespace imrep {

// Whose turn it is at one such stage.
struct alignas(64) Turn {
  std::atomic<std::size_t> item = 0;
};

class Pipeline {
 public:
  static constexpr std::size_t width = 4;  // the most items in work at once

  // No two items that are in work have the same worker or the same slot. The slot depends on the
  // index alone, so sums that are kept by slot come out the same on any number of threads.
  struct Item {
    Pipeline& pipeline;
    std::size_t index;
    std::size_t worker;

    std::size_t slot() const { return index % width; }

    // Every item must pass every turn.
    template <class Stage>
    void in_turn(Turn& turn, const Stage& stage) const {
      pipeline.await(turn, index);
      stage();
      pipeline.pass(turn, index + 1);
    }
  };

  static void run(std::size_t items, const std::function<void(const Item&)>& work);

 private:
  void await(const Turn& turn, std::size_t item);
  void pass(Turn& turn, std::size_t item);

  std::array<Turn, width> slots_;
  Beacon beacon_;
  std::atomic<bool> failed_ = false;
  std::atomic<bool> stalled_ = false;
};

}  // namespace imrep
