#pragma once

#include <algorithm>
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

  // For a part of the work, whose own fractions run from `first` to `last` of this one's and never
  // go back. A `stage` replaces those that the part names. This one must outlive it.
  Progress part(double first, double last, const char* stage = nullptr) const {
    return {[=, this, reached = first](double fraction, const char* own_stage) mutable {
      reached = std::max(reached, first + fraction * (last - first));
      report(reached, stage != nullptr ? stage : own_stage);
      return false;
    }};
  }
};

}  // namespace imrep
