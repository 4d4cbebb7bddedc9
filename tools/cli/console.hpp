// Results go to standard output; notes, warnings and progress to standard error.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/read/record_reader.hpp"
#include "library.hpp"

namespace imrep::cli {

// Each adds the line end.
void print(std::string_view result);
void note(std::string_view remark);
void warn(std::string_view message);

void print_warnings(const std::vector<Warning>& warnings);
void print_reading(const Reading& reading, void (*say)(std::string_view) = note);

// A line that rewrites itself, shown only on a terminal and once the work proves long. Any other
// output erases it.
void show_progress(std::string_view words);
void erase_progress() noexcept;

// Has the library's calls with these options show their progress.
void follow_progress(imrep_options* options);

// Makes Ctrl-C and its kin end the program at once, with no temporary file left behind.
void handle_signals();

}  // namespace imrep::cli
