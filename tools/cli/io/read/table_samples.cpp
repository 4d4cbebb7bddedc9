#include "io/read/table_samples.hpp"

#include <cmath>

#include "io/columns/column_lookup.hpp"
#include "io/text/messages.hpp"

namespace imrep::cli {

TableSamples::TableSamples(std::unique_ptr<Table> table, const Roles& roles,
                           const Selection& selection, bool alone)
    : table_(std::move(table)), alone_(alone) {
  table_->select(roles);
  if (roles.time) {
    stamps_.emplace(*table_, roles, selection.evenly_spaced);
    time_by_column(roles);
  } else if (selection.dt) {
    timing_.step = *selection.dt;
  } else {
    const Sweep sweep = table_->stated_sweep();
    time_by_sweep(sweep);
    timing_.step = sweep.increment;
  }
}

void TableSamples::time_by_column(const Roles& roles) {
  const auto& columns = table_->columns();
  const Column& column = columns[*roles.time];
  if (column.sweep) {
    time_by_sweep(*column.sweep);
    return;
  }
  if (!column.holds_stamps()) {
    unit_ = column.unit_of_time().value_or(TimeUnit());
  }
  unit_name_ = column.unit;
  timing_.in_seconds = column.holds_stamps() || column.unit_of_time();
  timing_.source = text(roles.date ? column_title(columns, *roles.date) + " and " : "",
                        column_title(columns, *roles.time));
}

void TableSamples::time_by_sweep(const Sweep& sweep) {
  if (!(sweep.increment > 0) || !std::isfinite(sweep.increment + sweep.start)) {
    refuse(sweep.source, " gives the sample time ", sweep.increment, ", so give --dt S");
  }
  unit_ = {sweep.increment, 1};
  start_ = sweep.start;
  timing_.source = sweep.source;
  timing_.in_seconds = sweep.in_seconds;
}

bool TableSamples::next_unstamped(Row& row) {
  for (row.left_out_from = never; table_->next(row);) {
    row.time = rows_++ * timing_.step;
    if (row.chosen) {
      return true;
    }
    row.left_out_from = std::min(row.left_out_from, row.time);
  }
  return false;
}

bool TableSamples::next(Row& row) {
  const bool more = stamps_ ? stamps_->next(row) : next_unstamped(row);
  if (stamps_) {
    row.time = seconds(row.time);
    row.left_out_from = row.follows_cut() ? seconds(row.left_out_from) : never;
  }
  if (!more) {
    check_stamps();
    return false;
  }
  // The conversion to seconds can overflow, or round two stamps to one.
  if (!(row.time > latest_) || std::isinf(row.time)) {
    refuse(table_->place_noun(), " ", row.place, ": the time is beyond double precision");
  }
  latest_ = row.time;
  first_ = samples_++ == 0 ? row.time : first_;
  return true;
}

void TableSamples::check_stamps() const {
  if (!stamps_ || !stamps_->too_coarse()) {
    return;
  }
  const Tally& conflicts = stamps_->conflicts();
  refuse(table_->place_noun(), " ", conflicts.first, ": time stands still: ",
         conflicts.count == 1 ? "this row repeats" : text(conflicts.count, " rows repeat"),
         " the stamp before with other values; ",
         !stamps_->has_one_rate() ? "the sample rate varies, so the log needs finer stamps"
         : alone_                 ? "if the stamps are too coarse, give the sample time with --dt S"
                                  : "joining channels needs finer stamps");
}

long double TableSamples::exact_origin() const {
  return start_ + static_cast<long double>(table_->origin()) * unit_.numerator / unit_.denominator;
}

double TableSamples::origin_after(const TableSamples& other) const {
  const auto own = table_->calendar();
  const auto others = other.table_->calendar();
  if (own.has_value() != others.has_value()) {
    refuse("some channels are timed by dates or clock times and others by numbers, so they ",
           "cannot be matched");
  }
  if (own && others) {
    return own->start_after(*others);
  }
  if (unit_.numerator == other.unit_.numerator && unit_.denominator == other.unit_.denominator) {
    return start_ - other.start_ + seconds(table_->origin() - other.table_->origin());
  }
  return static_cast<double>(exact_origin() - other.exact_origin());
}

void TableSamples::report(Reading& reading) const {
  table_->report(reading);
  if (stamps_) {
    stamps_->report(reading);
    report_unit(reading.warnings);
  }
}

void TableSamples::report_unit(std::vector<std::string>& warnings) const {
  if (timing_.in_seconds) {
    return;
  }
  constexpr double serial_day_2000 = 36526;
  constexpr double serial_day_2060 = 58441;
  const double first = table_->origin() + first_;
  if (!unit_name_.empty()) {
    warnings.push_back(
        text("the unit of time ", in_quotes(unit_name_), " is not converted to seconds"));
  } else if (first > 1e11) {
    warnings.emplace_back(
        "time stays in the unit of its column, which is too fine to be seconds since 1970; "
        "a name such as 'time (ms)' has it converted");
  } else if (first > serial_day_2000 && first < serial_day_2060 &&
             latest_ - first_ < 0.05 * (samples_ - 1)) {
    warnings.emplace_back(
        "time stays in the unit of its column, which may be a spreadsheet's days; a name such as "
        "'time (days)' has it converted");
  }
}

}  // namespace imrep::cli
