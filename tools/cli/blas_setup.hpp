// What a program has to do for OpenBLAS. With any other back end, these do nothing.
#pragma once

#include <cstdint>

namespace imrep::cli {

// OpenBLAS's threads slow small matrices down and change the last bits.
void prefer_one_blas_thread();

// OpenBLAS maps a buffer for each thread that calls it, and retries for ever if that fails. Under a
// limit on memory, this has the first one mapped now, and refuses if there is no room.
void reserve_blas_buffer();

// As many of the threads as the limit on memory now leaves ample room for; 0 stands for all cores.
std::int64_t affordable_threads(std::int64_t threads);

}  // namespace imrep::cli
