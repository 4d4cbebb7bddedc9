// What is known of a column before its rows are read.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/units.hpp"

namespace imrep::cli {

enum class Content { empty, text, numbers, dates, clock_times, stamps };

// The times of an oscilloscope, whose column holds sample numbers.
struct Sweep {
  double start = 0;
  double increment = 1;
};

struct Column {
  // Takes name and unit from a label such as "Time (ms)".
  void set_label(std::string_view words);

  // Notes how the first values run.
  void set_trend(const std::vector<double>& values);

  bool holds_stamps() const { return content >= Content::dates; }

  // From the unit, or else from a name such as time_ms.
  std::optional<TimeUnit> unit_of_time() const;

  std::string label;
  std::string name;
  std::string unit;
  std::string variable;  // of a .mat file, which may hold several columns
  Content content = Content::empty;
  std::optional<Sweep> sweep;
  bool whole_numbers = false;
  bool never_falls = false;  // or hardly ever
  bool rising = false;       // nearly always
  bool even = false;         // by nearly equal steps
  bool counter = false;      // through whole numbers, mostly by 1
  double step = 0;
};

// How surely a name stands for time. A capital T may be a temperature.
enum class TimeName { no, hinted, usual, t, time };

TimeName time_name(const Column& column);

// For the letter u: 0 for "u", 2 for "U2" or "u_2", and nothing for other names.
std::optional<int> role_number(const Column& column, char letter);

// No name, or one such as "index".
bool has_index_name(const Column& column);

}  // namespace imrep::cli
