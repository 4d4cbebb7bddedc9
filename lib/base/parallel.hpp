// Work that threads share in such a way that no result depends on their number.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace imrep {

// While it lives, `run_tasks` on this thread, and within those tasks, has up to `threads` threads,
// the caller's included. They start when they are first needed.
class ThreadTeam {
 public:
  explicit ThreadTeam(unsigned threads);
  ~ThreadTeam();
  ThreadTeam(const ThreadTeam&) = delete;
  ThreadTeam& operator=(const ThreadTeam&) = delete;

  class Members;

 private:
  std::unique_ptr<Members> members_;
  Members* outer_;
};

// Runs task(0) to task(count - 1), helped by the idle threads of the team, if there is one. If
// tasks throw, the exception of the lowest index is passed on.
void run_tasks(std::size_t count, const std::function<void(std::size_t)>& task);

}  // namespace imrep
