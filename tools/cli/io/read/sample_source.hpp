#pragma once

#include <string>

#include "io/columns/table.hpp"

namespace imrep::cli {

struct Timing {
  double step = 0;     // where the rows have no stamps, and otherwise 0
  std::string source;  // what gives the time; empty for --dt
  bool in_seconds = false;
};

// The samples of a record, from one table or from several.
class SampleSource {
 public:
  virtual ~SampleSource() = default;

  // Row::time rises strictly. It counts from origin(), in seconds where the unit is known.
  // At the end, Row::left_out_from still tells of the rows after the last.
  virtual bool next(Row& row) = 0;
  virtual double origin() const = 0;
  virtual std::optional<CalendarTime> calendar() const = 0;
  virtual const Timing& timing() const = 0;

  virtual void report(Reading& reading) const = 0;
};

}  // namespace imrep::cli
