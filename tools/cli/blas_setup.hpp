// What a program has to do for OpenBLAS. With any other back end, these do nothing.
#pragma once

#include <cstdint>

namespace imrep::cli {

// OpenBLAS's threads slow small matrices down and change the last bits.
void prefer_one_blas_thread();

// OpenBLAS maps a buffer for each thread that calls it, and retries for ever if that fails. Under a
// limit on memory, this has them mapped now. Returns for how many threads; refuses if for none.
std::int64_t reserve_blas_buffers(std::int64_t threads);

}  // namespace imrep::cli
