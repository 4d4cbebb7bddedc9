#include "base/pipeline.hpp"

#include <algorithm>

#include "base/parallel.hpp"

namespace imrep {
namespace {

struct EarlierItemFailed : std::exception {};

}  // namespace

void Pipeline::run(std::size_t items, const std::function<void(const Item&)>& work) {
  constexpr std::size_t items_per_worker = 3;  // fewer do not pay for the worker's buffers
  Pipeline pipeline;
  for (std::size_t slot = 0; slot < width; ++slot) {
    pipeline.slots_.at(slot).item = slot;
  }
  std::atomic<std::size_t> next = 0;
  run_tasks(std::clamp<std::size_t>(items / items_per_worker, 1, width), [&](std::size_t worker) {
    try {
      // A stall means that a worker has lost its core. Each turn would then wait for the scheduler.
      while (worker == 0 || (!pipeline.stalled_ && next + items_per_worker <= items + worker)) {
        const Item item{pipeline, next++, worker};
        if (item.index >= items) {
          break;
        }
        Turn& slot = pipeline.slots_.at(item.slot());
        pipeline.await(slot, item.index);
        work(item);
        pipeline.pass(slot, item.index + width);
      }
    } catch (const EarlierItemFailed&) {
      // Its worker passes the cause on.
    } catch (...) {
      pipeline.failed_ = true;
      pipeline.beacon_.signal();
      throw;
    }
  });
}

void Pipeline::await(const Turn& turn, std::size_t item) {
  const auto ready = [&] { return turn.item == item || failed_; };
  if (!Beacon::spin_until(ready)) {
    stalled_ = true;
    beacon_.sleep_until(ready);
  }
  if (failed_) {
    throw EarlierItemFailed();
  }
}

void Pipeline::pass(Turn& turn, std::size_t item) {
  turn.item = item;
  beacon_.signal();
}

}  // namespace imrep
