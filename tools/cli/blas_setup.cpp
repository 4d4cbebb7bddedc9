#include "blas_setup.hpp"

#include <dlfcn.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstdlib>
#include <string_view>
#include <vector>

#include "io/text/messages.hpp"

namespace imrep::cli {
namespace {

// The largest that OpenBLAS uses on x86-64 and arm64, with room for its alignment.
constexpr std::size_t blas_buffer_bytes = 129 << 20;

rlim_t memory_limit() {
  rlim_t least = RLIM_INFINITY;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0) {
      least = std::min(least, limit.rlim_cur);
    }
  }
  return least;
}

bool can_map(std::size_t bytes) {
  void* block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return block != MAP_FAILED && munmap(block, bytes) == 0;
}

#ifdef __GLIBC__

// As it loads, OpenBLAS starts a thread with a buffer for each core that the process may use. No
// variable of the environment can be set so early, so it is shown one core until it has loaded.
cpu_set_t own_cores;
bool cores_are_hidden = false;

void hide_cores(int /*count*/, char** /*words*/, char** environment) {
  for (; *environment != nullptr && memory_limit() == RLIM_INFINITY; ++environment) {
    if (std::string_view(*environment).starts_with("OPENBLAS_NUM_THREADS=")) {
      return;
    }
  }
  if (const int core = sched_getcpu();
      core >= 0 && sched_getaffinity(0, sizeof own_cores, &own_cores) == 0) {
    cpu_set_t one{};
    CPU_SET(core, &one);
    cores_are_hidden = sched_setaffinity(0, sizeof one, &one) == 0;
  }
}

[[gnu::used, gnu::section(".preinit_array")]] const auto before_the_libraries = &hide_cores;

[[gnu::constructor]] void after_the_libraries() {
  if (cores_are_hidden) {
    sched_setaffinity(0, sizeof own_cores, &own_cores);
  }
}

#endif

}  // namespace

void prefer_one_blas_thread() {
  if (std::getenv("OPENBLAS_NUM_THREADS") != nullptr) {
    return;
  }
  if (void* setter = dlsym(RTLD_DEFAULT, "openblas_set_num_threads")) {
    reinterpret_cast<void (*)(int)>(setter)(1);
  }
}

std::int64_t reserve_blas_buffers(std::int64_t threads) {
  static std::int64_t reserved = 0;
  const rlim_t limit = memory_limit();
  const auto take = reinterpret_cast<void* (*)(int)>(dlsym(RTLD_DEFAULT, "blas_memory_alloc"));
  const auto give_back = reinterpret_cast<void (*)(void*)>(dlsym(RTLD_DEFAULT, "blas_memory_free"));
  if (limit == RLIM_INFINITY || take == nullptr || give_back == nullptr || threads < 0) {
    return threads;
  }
  // Most of the memory is left to the record. OpenBLAS's table may have as few as 50 places.
  const auto affordable = std::clamp<std::int64_t>(limit / 4 / blas_buffer_bytes, 1, 48);
  std::vector<void*> buffers;
  while (std::ssize(buffers) < std::min(threads == 0 ? affordable : threads, affordable) &&
         (std::ssize(buffers) < reserved || can_map(blas_buffer_bytes))) {
    buffers.push_back(take(0));
  }
  std::for_each(buffers.begin(), buffers.end(), give_back);  // they stay mapped, for its next calls
  if (buffers.empty()) {
    refuse("out of memory: OpenBLAS needs another ", blas_buffer_bytes >> 20,
           " MiB, and the limit (ulimit -v or -d) is ", limit >> 20, " MiB in all");
  }
  reserved = std::max(reserved, std::ssize(buffers));
  return std::ssize(buffers);
}

}  // namespace imrep::cli
