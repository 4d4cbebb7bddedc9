// What is known of a column before its rows are read.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/units.hpp"

namespace imrep::cli {

enum class Content { empty, text, numbers, dates, clock_times, stamps };

// The times of samples, as a setting states them.
struct Sweep {
  double start = 0;
  double increment = 0;
  std::string source;  // the setting's name
  bool in_seconds = true;
};

// The refusal of two that disagree.
std::string sweep_conflict(const Sweep& one, const Sweep& other);

// In place of a time column's number: the file states the sample time.
inline constexpr std::size_t stated_clock = -1;

struct Column {
  // Takes name and unit from a label such as "Time (ms)".
  void set_label(std::string_view words);

  // Notes how the first values run.
  void set_trend(const std::vector<double>& values);

  bool holds_stamps() const { return content >= Content::dates; }

  // The name, or if that is a description, an alias without spaces.
  const std::string& tag() const;

  // From the unit, or else from a name such as time_ms.
  std::optional<TimeUnit> unit_of_time() const;

  std::string label;
  std::string name;
  std::string unit;
  std::vector<std::string> aliases;  // from the other rows of a header
  std::string variable;              // of a .mat file, which may hold several columns
  Content content = Content::empty;
  std::string spare;                 // why it is not taken unless it is asked for; or empty
  std::optional<Sweep> sweep;        // where it holds sample numbers
  std::optional<std::size_t> clock;  // its own time column, in a file with several
  bool on_change = false;            // most of its cells are empty, and the others stand apart
  bool whole_numbers = false;
  bool never_falls = false;  // or hardly ever
  bool rising = false;       // nearly always
  bool falling = false;      // from nearly every value to the next that differs
  bool geometric = false;    // by nearly equal factors, over a decade or more
  bool even = false;         // by nearly equal steps
  bool counter = false;      // through whole numbers, mostly by 1
  double step = 0;           // the median
  double mean_step = 0;
  double first = 0;
};

// "elapsedTime_ms" has the words elapsed, time and ms.
std::vector<std::string> words_of_name(std::string_view name);

// How surely a name stands for time. A capital T may be a temperature.
enum class TimeName { no, hinted, usual, t, time };

TimeName time_name(const Column& column);

// For the letter u: 0 for "u", 2 for "U2" or "u_2", and nothing for other names.
std::optional<int> role_number(const Column& column, char letter);

// For "SP", "Setpoint 2", "FC401.SP" or "temp_sp": the rest of the name, as a bare word.
std::optional<std::string> setpoint_loop(const Column& column);

// The same for an output called "PV", "y2", "FC401.PV" or "temp".
std::string output_loop(const Column& column);

// Such as "f", "freq_hz" or "omega".
bool has_frequency_name(const Column& column);

// No name, or one such as "index".
bool has_index_name(const Column& column);

}  // namespace imrep::cli
