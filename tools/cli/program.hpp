#pragma once

#include <functional>
#include <string>

namespace imrep::cli {

// Sets up the process, does the work, and returns the exit status: 0, 1 for a refusal, 2 for wrong
// usage. `name` is what the user typed, as "imrep identify".
int run_program(const std::string& name, const std::function<void()>& work);

}  // namespace imrep::cli
