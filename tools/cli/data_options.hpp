// The options and the reading that all commands with DATA share.
#pragma once

#include <string>

#include "arguments.hpp"
#include "console.hpp"
#include "io/text/record.hpp"

namespace imrep::cli {

// --time, --dt, --inputs and --outputs, --join, --sheet and the format options. Set
// selection.channels first: Channels::signals gets --columns as well.
void add_data_options(Arguments& arguments, Selection& selection);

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

// The same with the channels of `model`, in its order and under its names.
Record load_record(const Paths& files, Selection selection, const imrep_model* model);
Record load_record(const std::string& path, const Selection& selection, const imrep_model* model);

// Has further experiments read with the channels of the first.
void expect_channels(Selection& selection, const Record& first);

void show_reading_progress(std::int64_t rows);

}  // namespace imrep::cli
