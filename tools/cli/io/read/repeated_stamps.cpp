#include "io/read/repeated_stamps.hpp"

#include <cmath>
#include <utility>

#include "io/text/messages.hpp"

namespace imrep::cli {
namespace {

// A step takes this share of the interval before it, so that it is sharp under any hold.
constexpr double width_of_a_step = 1e-3;

// A jump is this many times the input's change since the stamp before, which noise seldom is.
constexpr double jump_to_drift = 4;

constexpr std::int64_t stamps_per_conflict = 20;

// Coarse stamps on one rate hold k or k + 1 rows each, so the time per row varies twofold at most.
constexpr double spread_of_one_rate = 2.5;

}  // namespace

// Rows that are not chosen cut the record only if they lie between two that are. Those at the same
// stamps, or on a clock that starts again, are of another plant or another run.
bool RepeatedStamps::read_ahead() {
  ahead_.left_out_from = never;
  while (table_.next(ahead_)) {
    if (std::isnan(ahead_.time)) {
      timeless_.add(ahead_.place);
    } else if (ahead_.chosen) {
      latest_chosen_ = ahead_.time;
      ahead_.left_out_from = ahead_.left_out_from < ahead_.time ? ahead_.left_out_from : never;
      return true;
    } else if (ahead_.time > latest_chosen_ || (holds_states_ && ahead_.time == latest_chosen_)) {
      ahead_.left_out_from = std::min(ahead_.left_out_from, ahead_.time);
    }
  }
  return false;
}

bool RepeatedStamps::next(Row& row) {
  if (!std::exchange(current_waits_, false)) {
    if (stamps_ == 0) {
      more_ = read_ahead();
    }
    if (!more_) {
      row.left_out_from = ahead_.left_out_from;
      return false;
    }
    left_out_from_ = ahead_.left_out_from;
    gather();
    if (has_step_ && (left_out_from_ == never || stamps_ == 1) && keeps_side_before()) {
      current_waits_ = true;
      row = before_;
      row.left_out_from = std::exchange(left_out_from_, never);
      return true;
    }
  }
  row.place = current_.place;
  row.time = current_.time;
  row.values = current_.values;
  row.left_out_from = left_out_from_;
  return true;
}

// Reads all rows of the next stamp into current_, and before_ if they hold a step.
void RepeatedStamps::gather() {
  std::swap(latest_, current_);
  std::swap(current_, ahead_);
  had_step_ = std::exchange(has_step_, false);
  std::int64_t rows = 1;
  for (; (more_ = read_ahead()) && ahead_.time == current_.time; ++rows) {
    if (!has_step_ && input_jumps()) {
      has_step_ = true;
      steps_.add(ahead_.place);
      before_ = current_;
      std::swap(current_, ahead_);
    } else {
      merge_ahead();
    }
  }
  if (more_ && ahead_.time < current_.time) {
    const auto shown = [&](const Row& row) { return to_text(table_.origin() + row.time, 15); };
    refuse(table_.place_noun(), " ", ahead_.place, ": time runs backwards, ",
           table_.columns()[time_].holds_stamps()
               ? text("by ", current_.time - ahead_.time, " s")
               : text("from ", shown(current_), " to ", shown(ahead_)),
           "; separate experiments go in separate files");
  }
  note_rate(rows);
  ++stamps_;
}

// The first and the last stamp may hold only some of their rows.
void RepeatedStamps::note_rate(std::int64_t rows) {
  if (more_ && stamps_ > 0) {
    const double per_row = (ahead_.time - current_.time) / rows;
    least_per_row_ = std::min(least_per_row_, per_row);
    most_per_row_ = std::max(most_per_row_, per_row);
  }
}

bool RepeatedStamps::input_jumps() const {
  for (std::size_t j = 0; j < inputs_; ++j) {
    const double drift = stamps_ > 0 ? std::abs(current_.values[j] - latest_.values[j]) : 0;
    if (std::abs(ahead_.values[j] - current_.values[j]) > jump_to_drift * drift) {
      return true;
    }
  }
  return false;
}

void RepeatedStamps::merge_ahead() {
  bool conflict = false;
  bool adds = false;
  for (std::size_t j = 0; j < current_.values.size(); ++j) {
    double& kept = current_.values[j];
    if (const double later = ahead_.values[j]; !std::isnan(later) && later != kept) {
      (std::isnan(kept) ? adds : conflict) = true;
      kept = later;
    }
  }
  if (conflict || !adds) {
    (conflict ? conflicts_ : repeats_).add(ahead_.place);
  }
}

// Gives the early side of a step a time of its own.
bool RepeatedStamps::keeps_side_before() {
  if (stamps_ == 1) {
    // These values held before the log began, so they fit one step earlier on its clock.
    before_.time -= more_ ? ahead_.time - current_.time : 0;
    return before_.time < current_.time;
  }
  before_.time -= width_of_a_step * (current_.time - latest_.time);
  // A staircase that doubles every stamp says no more than the hold does.
  const bool staircase =
      had_step_ &&
      std::equal(before_.values.begin(), before_.values.begin() + inputs_, latest_.values.begin());
  return !evenly_spaced_ && !staircase && before_.time < current_.time;
}

bool RepeatedStamps::too_coarse() const {
  return conflicts_.count * stamps_per_conflict > stamps_;
}

bool RepeatedStamps::has_one_rate() const {
  return most_per_row_ <= spread_of_one_rate * least_per_row_;
}

void RepeatedStamps::report(Reading& reading) const {
  const char* place = table_.place_noun();
  repeats_.report(reading.understood, "repeated row", "skipped", place);
  steps_.report(reading.understood, "repeated stamp", "taken as the two sides of a step", place);
  conflicts_.report(reading.warnings, "repeated stamp", "with other values; the later row is kept",
                    place);
  timeless_.report(reading.warnings, "row", "without a time skipped", place);
}

}  // namespace imrep::cli
