// A historian keeps a value only once it has moved by a dead band, and exports straight lines
// between those that it kept. Such a line starts a step long before it happened.
#pragma once

#include <optional>
#include <string>

#include "signal/record/record.hpp"

namespace imrep {

struct Decompressed {
  Dataset data;
  std::string channels;  // their names
};

// The log with each such line kept within the dead band of the value that it starts from, as the
// signal was. Empty where no channel is compressed.
std::optional<Decompressed> decompressed(const Dataset& log);

}  // namespace imrep
