// A serial monitor's lines of name=value or name:value.
#pragma once

#include "io/text/line_reader.hpp"

namespace imrep::cli {

bool has_labelled_lines(const std::vector<Line>& head);

// Reads them whole. The table is separated by tabs, with its names in line 0.
LineReader labelled_lines_as_table(LineReader lines);

}  // namespace imrep::cli
