#include "blas_setup.hpp"

#include <cstdlib>
#include <thread>

#include "io/text/messages.hpp"
#include "platform/process.hpp"

namespace imrep::cli {
namespace {

// The largest that OpenBLAS uses on x86-64 and arm64, with room for its alignment.
constexpr std::size_t blas_buffer_bytes = 129 << 20;

template <class Function>
Function* blas_function(const char* name) {
  return reinterpret_cast<Function*>(blas_symbol(name));
}

bool openblas_is_confined() {
  return memory_limit() && blas_function<int()>("openblas_get_num_threads") != nullptr;
}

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
           " MiB, and the limit (ulimit -v or -d) is ", memory_limit().value_or(0) >> 20,
           " MiB in all");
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
