// Sizes past which a request is refused. They keep every product of sizes far from overflow,
// LAPACK's 32-bit integers included.
#pragma once

#include <cstdint>

namespace imrep::limits {

inline constexpr std::int64_t channels = 64;  // inputs, and outputs
inline constexpr std::int64_t identified_order = 64;
inline constexpr std::int64_t model_order = 500;
inline constexpr std::int64_t samples = 1'000'000'000;  // of one array
inline constexpr std::int64_t window_samples = 10'000'000;
inline constexpr std::int64_t derivatives = 80;
inline constexpr std::int64_t pencil_size = 5000;  // rows, and columns
inline constexpr std::int64_t threads = 1024;
inline constexpr std::int64_t name_bytes = 1024;

}  // namespace imrep::limits
