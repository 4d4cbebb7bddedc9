#include "io/delimited/last_cells.hpp"

#include <algorithm>

namespace imrep::cli {

bool LastCells::looks_cut(std::string_view cell, char decimal, double value) const {
  if (count_ < 8) {
    return false;
  }
  Shape least = recent_[0];
  Shape most = recent_[0];
  for (std::size_t k = 1; k < std::min(count_, recent_.size()); ++k) {
    const Shape& shape = recent_[k];
    least = {std::min(least.length, shape.length), std::min(least.tail, shape.tail),
             std::min(least.value, shape.value)};
    most = {std::max(most.length, shape.length), std::max(most.tail, shape.tail),
            std::max(most.value, shape.value)};
  }
  const Shape last = shape_of(cell, decimal, value);
  // Where zeros at the end are dropped, a number one digit shorter than the rest is no surprise.
  const std::size_t slack = least.tail == most.tail ? 0 : 1;
  const double spread = most.value - least.value;
  const bool far_out = value < least.value - spread || value > most.value + spread;
  return last.tail + slack < least.tail || (last.tail == 1 && most.tail > 1) ||
         (far_out && last.length < most.length && last.length <= least.length);
}

}  // namespace imrep::cli
