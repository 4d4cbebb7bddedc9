// The memory of a record whose length is not known in advance.
#pragma once

#include <cstdint>
#include <deque>

#include "io/text/record.hpp"

namespace imrep::cli {

void make_room(Record& piece, std::int64_t samples, std::int64_t m, std::int64_t p, bool stamped);

// Keeps the first ones, in place.
void keep_samples(Record& piece, std::int64_t samples);

// Frees each piece once it is copied.
Record concatenated(std::deque<Record> pieces, std::int64_t rows);

}  // namespace imrep::cli
