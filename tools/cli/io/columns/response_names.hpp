// What the label of a column says of its part in a frequency response.
#pragma once

#include <optional>
#include <string>

#include "io/columns/column.hpp"

namespace imrep::cli {

enum class Part { none, real, imaginary, gain, phase, weight, coherence };

struct PartName {
  Part part = Part::none;
  bool vague = false;    // as "Amplitude", which beside a gain is that of the excitation
  bool negated = false;  // as "-Im(Z)"
  std::string unit;      // db, deg, rad or empty
  std::string pair;      // the rest of the name, as "ch2" or "y2u1"
};

PartName part_name(const Column& column);

// Radians per second in one unit of a frequency column, with the unit's name. Without a unit, f is
// in hertz and omega in radians per second. Empty for a unit that is not known.
struct FrequencyUnit {
  double factor;
  std::string name;
};
std::optional<FrequencyUnit> frequency_unit(const Column& column);

}  // namespace imrep::cli
