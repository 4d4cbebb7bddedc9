#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "io/read/repeated_stamps.hpp"
#include "io/read/sample_source.hpp"

namespace imrep::cli {

// The samples of one table, on one clock.
class TableSamples : public SampleSource {
 public:
  // `alone` is false for a part of a joined record.
  TableSamples(std::unique_ptr<Table> table, const Roles& roles, const Selection& selection,
               bool alone);

  bool next(Row& row) override;
  double origin() const override { return static_cast<double>(exact_origin()); }
  std::optional<CalendarTime> calendar() const override { return table_->calendar(); }
  const Timing& timing() const override { return timing_; }
  void report(Reading& reading) const override;

  // How much later than the other's the origin is. Both must have been read.
  double origin_after(const TableSamples& other) const;

 private:
  void time_by_column(const Roles& roles);
  void time_by_sweep(const Sweep& sweep);
  bool next_unstamped(Row& row);
  long double exact_origin() const;
  double seconds(double time) const { return time * unit_.numerator / unit_.denominator; }
  void check_stamps() const;
  void report_unit(std::vector<std::string>& warnings) const;

  std::unique_ptr<Table> table_;
  std::optional<RepeatedStamps> stamps_;
  std::string unit_name_;
  bool alone_;
  Timing timing_;
  TimeUnit unit_;
  double start_ = 0;

  std::int64_t rows_ = 0;  // chosen or not, where they have no stamps
  std::int64_t samples_ = 0;
  double first_ = 0;
  double latest_ = -never;
};

}  // namespace imrep::cli
