// Whole files. Failures throw file_error with the path and the system's reason.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace imrep {

// A longer file is limit_exceeded.
std::string read_file(const std::string& path, std::size_t most_bytes);

// As an OutputFile does, but "-" is a name like any other.
void replace_file(const std::string& path, std::string_view bytes);

}  // namespace imrep
