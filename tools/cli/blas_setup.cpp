#include "blas_setup.hpp"

#include <dlfcn.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <string_view>
#include <thread>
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
  void* block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  return block != MAP_FAILED && munmap(block, bytes) == 0;
}

// The back end is chosen when the program is loaded, so its functions are found by name.
template <class Function>
Function* blas_function(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_DEFAULT, name));
}

bool openblas_is_confined() {
  return memory_limit() != RLIM_INFINITY &&
         blas_function<int()>("openblas_get_num_threads") != nullptr;
}

#ifdef __GLIBC__

// As it loads, OpenBLAS starts a thread with a buffer for each core, and under a limit on memory it
// then hangs or ends the program. Its variable prevents that, but cannot be set so early, so the
// program is started again with it.
void restart_if_confined(int /*count*/, char** words, char** environment) {
  constexpr std::string_view setting = "OPENBLAS_NUM_THREADS=1";
  if (memory_limit() == RLIM_INFINITY || (*environment != nullptr && *environment == setting)) {
    return;
  }
  std::vector<char*> variables{const_cast<char*>(setting.data())};  // the first of a name counts
  do {
    variables.push_back(*environment);
  } while (*environment++ != nullptr);
  execve("/proc/self/exe", words, variables.data());
}

[[gnu::used, gnu::section(".preinit_array")]] const auto before_the_libraries =
    &restart_if_confined;

#endif

}  // namespace

void prefer_one_blas_thread() {
  auto* set_threads = blas_function<void(int)>("openblas_set_num_threads");
  if (set_threads != nullptr && std::getenv("OPENBLAS_NUM_THREADS") == nullptr) {
    set_threads(1);
  }
}

void reserve_blas_buffer() {
  if (!openblas_is_confined()) {
    return;
  }
  if (!can_map(blas_buffer_bytes)) {
    refuse("out of memory: OpenBLAS needs another ", blas_buffer_bytes >> 20,
           " MiB, and the limit (ulimit -v or -d) is ", memory_limit() >> 20, " MiB in all");
  }
  // Any factorisation maps the buffer, which stays for later calls.
  using Getrf = void(const int*, const int*, double*, const int*, int*, int*);
  if (auto* factorise = blas_function<Getrf>("dgetrf_")) {
    const int one = 1;
    double entry = 1;
    int pivot = 0;
    int info = 0;
    factorise(&one, &one, &entry, &one, &pivot, &info);
  }
}

std::int64_t affordable_threads(std::int64_t threads) {
  if (!openblas_is_confined() || threads < 0) {
    return threads;
  }
  // The buffers get a quarter of what is left, and the search the rest.
  const std::int64_t wanted = threads > 0 ? threads : std::thread::hardware_concurrency();
  std::int64_t count = 1;
  while (count < wanted && can_map(4 * (count + 1) * blas_buffer_bytes)) {
    ++count;
  }
  return count;
}

}  // namespace imrep::cli
