#pragma once

#include <cstddef>
#include <functional>

namespace imrep {

// Runs task(0) to task(count - 1) on up to `threads` threads, the caller's included. If tasks
// throw, the exception of the lowest index is passed on, whatever the number of threads.
void run_tasks(std::size_t count, unsigned threads, const std::function<void(std::size_t)>& task);

}  // namespace imrep
