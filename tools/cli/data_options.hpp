// The options and the reading that all commands with DATA share.
#pragma once

#include <string>
#include <variant>

#include "arguments.hpp"
#include "console.hpp"
#include "io/text/record.hpp"

namespace imrep::cli {

// The options that choose columns and rows, --join, --sheet and the format options. Set
// selection.channels and reads_setpoints first, which add --columns and --setpoint.
void add_data_options(Arguments& arguments, Selection& selection);

// The columns, the units and the band of a frequency response.
void add_response_options(Arguments& arguments, ResponseSelection& selection);

// --separator and --decimal, which settle an ambiguous file.
void add_format_options(Arguments& arguments, TextFormat& format);

// The files of each record: all of them together with --join, and otherwise one each.
std::vector<Paths> record_files(const Paths& paths, const Selection& selection);

// "a.csv + b.csv"
std::string record_name(const Paths& files);

// Reads a whole record, and says on standard error what was understood. Several files need --join.
Record load_record(const Paths& files, const Selection& selection,
                   void (*say)(std::string_view) = note);
Record load_record(const std::string& path, const Selection& selection);

// The same with the channels of `model`, in its order and under its names. A record with outputs
// is for the library to compare with, so its cuts are widened.
Record load_record(const Paths& files, Selection selection, const imrep_model* model);
Record load_record(const std::string& path, const Selection& selection, const imrep_model* model);

// The same where the one file may also be a frequency response.
using Experiment = std::variant<Record, Response>;
Experiment load_experiment(const Paths& files, const Selection& selection);
Experiment load_experiment(const Paths& files, Selection selection, const imrep_model* model);

// The library bridges a gap of under 4.5 steps. So that it bridges no cut, the inputs just after a
// narrower one become missing values, as imrep_data_keep makes them.
void widen_cuts(Record& record);

// Has further experiments read with the channels of the first.
void expect_channels(Selection& selection, const Record& first);
void expect_channels(Selection& selection, const Response& first);

void show_reading_progress(std::int64_t rows);

}  // namespace imrep::cli
