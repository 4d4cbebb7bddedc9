// What is asked of a data file, and what comes out of it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/text/matrix.hpp"
#include "io/text/response.hpp"

namespace imrep::cli {

using Paths = std::vector<std::string>;

enum class Channels {
  inputs_and_outputs,
  inputs,   // outputs are read if the file has all of them
  signals,  // columns without roles: those of `inputs`, or else all; they arrive in Record::u
};

// The user's word on what a file leaves ambiguous; empty to go by the file.
struct TextFormat {
  std::string separator;  // comma, semicolon, tab, bar or space
  std::string decimal;    // point or comma
  std::string dates;      // dmy or mdy
  bool of_sheet = false;  // the cells are a workbook's, so no comma has split one
};

// A column is a name or a number from 1.
struct Selection {
  Channels channels = Channels::inputs_and_outputs;
  std::optional<std::string> time;
  std::optional<double> dt;
  std::vector<std::string> inputs;
  std::vector<std::string> outputs;
  std::vector<std::string> setpoints;  // one per output; "none" for an output without
  bool reads_setpoints = false;        // which are otherwise only told from the other signals
  std::vector<std::string> during;     // spans of time, as A:B
  std::vector<std::string> where;      // conditions, as COL=VALUE
  std::optional<double> step;          // of an input that the file lacks, at its first row
  ResponseSelection response;
  TextFormat format;
  std::string sheet;           // of a workbook: a name, or a number from 1
  bool join = false;           // the files hold channels of one record
  bool evenly_spaced = false;  // no row may be put between two stamps

  // A model's channels. Columns of these names are preferred, and the counts must agree.
  std::vector<std::string> model_inputs;
  std::vector<std::string> model_outputs;
  std::string model_noun = "the model";  // whose channels they are, for messages
};

// Pass (samples(), stamps(), dt) to the library as (samples, t, dt). NaN marks a missing value.
struct Record {
  std::int64_t samples() const { return u.rows; }
  const double* stamps(std::int64_t from = 0) const { return t.empty() ? nullptr : &t[from]; }

  // The time of sample k as a user expects to see it again.
  double time(std::int64_t k) const { return origin + (t.empty() ? k * dt : t[k]); }
  std::vector<double> times() const;

  // The first row and the end of each run of rows between cuts.
  std::vector<std::pair<std::int64_t, std::int64_t>> runs() const;

  std::vector<double> t;  // counted from `origin`, so that epoch stamps keep their digits
  double dt = 0;          // the step where t is empty, and otherwise 0
  double origin = 0;
  Matrix u;
  Matrix y;
  std::vector<std::string> input_names;
  std::vector<std::string> output_names;
  Matrix setpoints{};                // no columns, or one per output
  std::vector<std::int64_t> cuts{};  // the rows that follow ones that were not chosen
  std::vector<std::string> units{};  // inputs, then outputs; empty for one that has none
  bool in_seconds = false;
};

// What a reader made of a file, for the user to check.
struct Reading {
  std::string file;
  std::vector<std::string> understood;
  std::vector<std::string> warnings;
};

}  // namespace imrep::cli
