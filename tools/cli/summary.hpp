#pragma once

#include <string_view>

#include "console.hpp"

namespace imrep::cli {

// What an engineer wants to see of a model; its warnings go to standard error. `verbose` lists all
// candidates and bad samples rather than the first few.
void print_summary(const imrep_model* model, bool verbose, void (*say)(std::string_view) = print);

}  // namespace imrep::cli
