#pragma once

#include <optional>
#include <string_view>

namespace imrep::cli {

// A unit of time is numerator / denominator seconds. Dividing by 1000 is exact where multiplying
// by 0.001 is not.
struct TimeUnit {
  double numerator = 1;
  double denominator = 1;
};

std::optional<TimeUnit> time_unit(std::string_view unit);

// Of time, or another that loggers commonly write.
bool is_unit(std::string_view word);

// "12.5 mV" as "12.5" and "mV". Without such a unit, the whole cell is the number.
struct Quantity {
  std::string_view number;
  std::string_view unit;
};

Quantity split_quantity(std::string_view cell);

}  // namespace imrep::cli
