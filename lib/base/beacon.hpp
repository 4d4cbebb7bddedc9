// Waits that are mostly over within microseconds, which is less than it takes to wake a thread.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>

namespace imrep {

// The conditions must read sequentially consistent atomics, and each change needs a `signal`.
class Beacon {
 public:
  // Returns whether it became true while it was worth keeping the core busy.
  template <class Condition>
  static bool spin_until(const Condition& condition) {
    using std::chrono::steady_clock;
    constexpr std::chrono::milliseconds patience(1);
    if (condition()) {
      return true;
    }
    for (const auto start = steady_clock::now(); steady_clock::now() - start < patience;) {
      if (condition()) {
        return true;
      }
    }
    return false;
  }

  template <class Condition>
  void sleep_until(const Condition& condition) {
    std::unique_lock lock(mutex_);
    ++sleepers_;
    woken_.wait(lock, condition);
    --sleepers_;
  }

  void signal(bool to_all = true) {
    if (sleepers_ > 0) {
      { const std::lock_guard lock(mutex_); }  // a sleeper is then either waiting or yet to look
      to_all ? woken_.notify_all() : woken_.notify_one();
    }
  }

 private:
  std::mutex mutex_;
  std::condition_variable woken_;
  std::atomic<int> sleepers_ = 0;
};

}  // namespace imrep
