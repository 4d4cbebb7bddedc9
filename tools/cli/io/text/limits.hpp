// Sizes past which a file is refused.
#pragma once

#include <cstdint>

namespace imrep::cli::limits {

inline constexpr std::int64_t line_bytes = 1 << 20;
inline constexpr std::int64_t columns = 10'000;
inline constexpr std::int64_t channels = 64;               // inputs, and outputs
inline constexpr std::int64_t rows = 1'000'000'000;        // held in memory
inline constexpr std::int64_t matrix_size = 5000;          // rows, and columns
inline constexpr std::int64_t workbook_bytes = 512 << 20;  // unpacked
inline constexpr std::int64_t model_bytes = 64 << 20;

}  // namespace imrep::cli::limits
