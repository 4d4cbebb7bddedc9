#include "base/parallel.hpp"

#include <algorithm>
#include <exception>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include "base/beacon.hpp"

namespace imrep {
namespace {

thread_local ThreadTeam::Members* own_team = nullptr;
thread_local int task_depth = 0;

}  // namespace

struct SharedJob {
  void work() {
    const int outer = std::exchange(task_depth, depth);
    for (std::size_t index = next++; index < failures.size(); index = next++) {
      try {
        task(index);
      } catch (...) {
        failures[index] = std::current_exception();
      }
    }
    task_depth = outer;
  }

  const std::function<void(std::size_t)>& task;
  std::vector<std::exception_ptr> failures;  // one for each task
  int depth = task_depth + 1;
  std::atomic<std::size_t> next = 0;
  std::atomic<int> helpers = 0;
};

class ThreadTeam::Members {
 public:
  explicit Members(unsigned threads) : most_helpers_(threads - 1) {}
  Members(const Members&) = delete;
  Members& operator=(const Members&) = delete;

  ~Members() {
    disbanded_ = true;
    ++offers_;
    idle_.signal();
  }

  void run(SharedJob& job) {
    offer(job);
    job.work();
    {
      const std::lock_guard lock(mutex_);
      std::erase(open_, &job);
    }
    // Only finer work is taken on meanwhile, which ends before the tasks that it is part of.
    help_until(owners_, job.depth, [&] { return job.helpers == 0; });
  }

 private:
  void offer(SharedJob& job) {
    const std::size_t wanted = std::min(job.failures.size() - 1, most_helpers_);
    {
      const std::lock_guard lock(mutex_);
      try {
        while (helpers_.size() < std::min(wanted + busy_, most_helpers_)) {
          helpers_.emplace_back([this] {
            own_team = this;
            help_until(idle_, 0, [&] { return disbanded_.load(); });
          });
        }
      } catch (const std::system_error&) {
        // The threads that did start do all of the work.
      }
      open_.push_back(&job);
    }
    ++offers_;
    owners_.signal();
    for (std::size_t awake = looking_; awake < wanted; ++awake) {
      idle_.signal(false);
    }
  }

  SharedJob* join_deeper_than(int depth) {
    const std::lock_guard lock(mutex_);
    for (SharedJob* job : open_) {
      if (job->depth > depth && job->next < job->failures.size()) {
        ++job->helpers;
        ++busy_;
        return job;
      }
    }
    return nullptr;
  }

  template <class Condition>
  void help_until(Beacon& beacon, int depth, const Condition& done) {
    std::size_t seen = offers_ - 1;
    const auto news = [&] { return offers_ != seen || done(); };
    while (!done()) {
      SharedJob* job = nullptr;
      ++looking_;
      const bool woke = Beacon::spin_until([&] {
        if (const std::size_t offers = offers_; offers != seen) {
          seen = offers;
          job = join_deeper_than(depth);
        } else if (depth == 0) {
          std::this_thread::yield();  // nobody waits for a thread that has no task
        }
        return job != nullptr || done();
      });
      --looking_;
      if (job != nullptr) {
        job->work();
        --busy_;
        --job->helpers;
        owners_.signal();
        seen = offers_ - 1;
      } else if (!woke) {
        beacon.sleep_until(news);
      }
    }
  }

  std::size_t most_helpers_;
  std::mutex mutex_;
  std::vector<SharedJob*> open_;
  std::atomic<std::size_t> offers_ = 0;
  std::atomic<std::size_t> busy_ = 0;
  std::atomic<std::size_t> looking_ = 0;
  std::atomic<bool> disbanded_ = false;
  Beacon idle_;
  Beacon owners_;                      // of jobs that others are still working on
  std::vector<std::jthread> helpers_;  // last, so that they are joined first
};

ThreadTeam::ThreadTeam(unsigned threads)
    : members_(threads > 1 ? std::make_unique<Members>(threads) : nullptr),
      outer_(std::exchange(own_team, members_.get())) {}

ThreadTeam::~ThreadTeam() {
  own_team = outer_;
}

void run_tasks(std::size_t count, const std::function<void(std::size_t)>& task) {
  if (own_team == nullptr || count < 2) {
    for (std::size_t index = 0; index < count; ++index) {
      task(index);
    }
    return;
  }
  SharedJob job{task, std::vector<std::exception_ptr>(count)};
  own_team->run(job);
  for (const std::exception_ptr& failure : job.failures) {
    if (failure) {
      std::rethrow_exception(failure);
    }
  }
}

}  // namespace imrep
