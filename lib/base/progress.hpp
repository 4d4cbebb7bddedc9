#pragma once

#include <functional>

#include "base/error.hpp"

namespace imrep {

// Tells the caller how far a long call has come, and ends the call when the caller asks.
struct Progress {
  std::function<bool(double fraction, const char* stage)> wants_to_cancel;

  void report(double fraction, const char* stage) const {
    require(!wants_to_cancel || !wants_to_cancel(fraction, stage), Status::cancelled,
            "cancelled by the progress callback");
  }
};

}  // namespace imrep
