#pragma once

#include <string>
#include <vector>

namespace imrep {

// A doubt about a result. The code is permanent; the message says in plain words what to do.
struct Warning {
  std::string code;
  std::string message;
};

using Warnings = std::vector<Warning>;

}  // namespace imrep
