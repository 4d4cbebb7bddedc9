// The program's surroundings, as POSIX or Windows has them. Files are in base/platform.hpp.
#pragma once

#include <cstddef>
#include <functional>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace imrep::cli {

// Has standard input deliver its bytes as they are.
void use_binary_input();

// Whether standard error is a terminal that takes ANSI's escape sequences.
bool prepare_terminal();

// Makes Ctrl-C and its kin call `clean_up`, and then end the program at once.
void end_on_signals(void (*clean_up)() noexcept);

// Between these, a write to a pipe whose reader has left fails, and does not end the program.
void suspend_pipe_signal();
void resume_pipe_signal();

// A function of the BLAS in use, which may be chosen when the program is loaded; or null.
void* blas_symbol(const char* name);

// As set by ulimit -v or -d.
std::optional<std::size_t> memory_limit();
bool can_map(std::size_t bytes);

// A large array is far quicker to fill when it has large pages, which Linux gives on request.
void prefer_large_pages(void* start, std::size_t bytes);

// Calls `use` with the path of a file that holds the parts, and is gone afterwards.
void with_file_of(std::initializer_list<std::string_view> parts,
                  const std::function<void(const std::string&)>& use);

}  // namespace imrep::cli
