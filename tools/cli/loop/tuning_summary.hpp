// What tune says of gains, for people and as JSON.
#pragma once

#include <string>
#include <vector>

#include "base/json_text.hpp"
#include "formatting.hpp"
#include "library.hpp"

namespace imrep::cli {

// The model's unit of time.
struct LoopClock {
  std::string unit;
  double seconds = 1;
  bool assumed = false;
};

// `noise` is that of the output, or NaN.
TextRows tuning_rows(const imrep_tuning* tuning, const LoopClock& clock, double noise);

std::string parallel_form_text(const imrep_tuning* tuning, const LoopClock& clock);

// The gains as they are typed in, under a row of headings.
TextRows form_rows(const imrep_tuning* tuning, const LoopClock& clock);

// The present gains beside the new ones, likewise.
TextRows comparison_rows(const imrep_tuning* current, const imrep_tuning* tuning,
                         const LoopClock& clock);

std::vector<Json::Field> tuning_fields(const imrep_tuning* tuning);

}  // namespace imrep::cli
