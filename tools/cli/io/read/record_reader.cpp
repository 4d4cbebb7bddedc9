#include "io/read/record_reader.hpp"

#include <cmath>
#include <cstring>
#include <utility>

#include "io/text/limits.hpp"
#include "io/text/messages.hpp"
#include "platform/process.hpp"

namespace imrep::cli {
namespace {

void size_for_filling(std::vector<double>& values, std::size_t count) {
  values.reserve(count);
  prefer_large_pages(values.data(), count * sizeof(double));
  values.resize(count);
}

// Keeps the first rows, in place. Further ones are to be filled.
void set_rows(Matrix& matrix, std::int64_t rows) {
  const std::int64_t old = matrix.rows;
  size_for_filling(matrix.values, std::max(old, rows) * matrix.columns);
  for (std::int64_t k = 1; k < matrix.columns && old > 0; ++k) {
    const std::int64_t j = rows < old ? k : matrix.columns - k;
    std::memmove(matrix.data() + j * rows, matrix.column(j), std::min(old, rows) * sizeof(double));
  }
  matrix.rows = rows;
  matrix.values.resize(rows * matrix.columns);
}

}  // namespace

RecordReader::RecordReader(std::vector<OpenedTable> files, const Selection& selection)
    : selection_(selection),
      spans_(selection.during.begin(), selection.during.end()),
      expected_rows_(files.front().estimated_lines),
      source_(open_record(std::move(files), selection)),
      chooses_rows_(!spans_.empty() || !source_.tests.empty()),
      missing_(source_.roles.signals().size()) {}

bool RecordReader::next_chosen() {
  SampleSource& all = *source_.samples;
  for (double left_out = never; all.next(row_); left_out = row_.time) {
    if (first_time_ == never) {
      first_time_ = row_.time;
      for (TimeSpan& span : spans_) {
        span.place(all.origin(), all.calendar(), date_order(selection_.format.dates));
      }
    }
    const double step = row_.time - std::exchange(latest_time_, row_.time);
    const auto holds = [&](const TimeSpan& span) { return span.holds(row_.time, all.origin()); };
    if (spans_.empty() || std::ranges::any_of(spans_, holds)) {
      row_.left_out_from = samples_++ == 0 ? never : std::min(row_.left_out_from, left_out);
      if (samples_ > 1 && !row_.follows_cut()) {
        ++steps_;
        duration_ += step;
        least_step_ = std::min(least_step_, step);
        most_step_ = std::max(most_step_, step);
      }
      return true;
    }
  }
  check_complete();
  return false;
}

// Adds samples until the piece has `end`. False if they run out first.
bool RecordReader::fill(Record& piece, std::int64_t end) {
  const Roles& roles = source_.roles;
  const Timing& timing = source_.samples->timing();
  const std::int64_t m = piece.u.columns = std::ssize(roles.inputs);
  const std::int64_t p = piece.y.columns = std::ssize(roles.outputs);
  piece.setpoints.columns = roles.setpoints.empty() ? 0 : p;
  piece.dt = chooses_rows_ ? 0 : timing.step;
  const auto resize = [&](std::int64_t rows) {
    size_for_filling(piece.t, piece.dt == 0 ? rows : 0);
    for (Matrix* matrix : {&piece.u, &piece.y, &piece.setpoints}) {
      set_rows(*matrix, rows);
    }
  };
  std::int64_t k = piece.samples();
  for (resize(end); k < end && in_file(source_.name, [&] { return next_chosen(); }); ++k) {
    if (piece.dt == 0) {
      piece.t[k] = row_.time;
    }
    if (row_.follows_cut()) {
      piece.cuts.push_back(k);
    }
    for (std::int64_t i = 0; i < piece.setpoints.columns; ++i) {
      piece.setpoints(k, i) = std::nan("");
    }
    for (std::int64_t j = 0; j < std::ssize(missing_); ++j) {
      missing_[j] += std::isnan(row_.values[j]) ? 1 : 0;
      (j < m       ? piece.u(k, j)
       : j < m + p ? piece.y(k, j - m)
                   : piece.setpoints(k, roles.controlled[j - m - p])) = row_.values[j];
    }
    if (samples_ % (1 << 16) == 0 && progress_ != nullptr) {
      progress_(samples_);
    }
  }
  resize(k);
  piece.origin = source_.samples->origin() + (samples_ - k) * piece.dt;
  piece.input_names = roles.input_names;
  piece.output_names = roles.output_names;
  piece.units.clear();
  for (const std::size_t j : roles.signals()) {
    piece.units.push_back(source_.columns[j].unit);
  }
  piece.units.resize(m + p);
  piece.in_seconds = timing.in_seconds;
  return k == end;
}

bool RecordReader::read(Record& piece, std::int64_t most) {
  piece = Record();
  fill(piece, most);
  return piece.samples() > 0;
}

Record RecordReader::read_all(void (*progress)(std::int64_t)) {
  progress_ = progress;
  // Fresh memory costs about as much as parsing, so the first size aims to hold the whole file.
  std::int64_t rows = 1024 + std::min(expected_rows_ / 100 * 102, (1 << 27) / std::ssize(missing_));
  Record record;
  for (; fill(record, std::min(rows, limits::rows + 1)); rows += rows / 2) {
    if (record.samples() > limits::rows) {
      refuse(source_.name, " has more rows than the limit of ", limits::rows, "; use --stream");
    }
  }
  return record;
}

void RecordReader::check_complete() const {
  std::ranges::for_each(source_.tests, &RowTest::check_met);
  const auto shown = [&](double time) {
    const auto dated = source_.samples->calendar();
    return text(to_text(source_.samples->origin() + time, 13),
                source_.samples->timing().in_seconds ? " s" : "",
                dated ? " (" + dated->shown(time) + ")" : "");
  };
  if (samples_ == 0 && first_time_ != never) {
    refuse(
        "--during leaves no rows: ", source_.tests.empty() ? "the record's" : "after --where, the",
        " time runs from ", shown(first_time_), " to ", shown(latest_time_));
  }
  if (chooses_rows_ && steps_ == 0) {
    refuse("the choice of rows leaves ", samples_ == 0 ? "none" : "no two in succession");
  }
  if (samples_ == 0) {
    refuse("there are no samples", source_.passed_over);
  }
  const Roles& roles = source_.roles;
  const bool needs_outputs = selection_.channels != Channels::inputs;
  for (std::size_t j = 0; j < roles.inputs.size() + (needs_outputs ? roles.outputs.size() : 0);
       ++j) {
    if (missing_[j] == samples_) {
      refuse(column_title(source_.columns, roles.signals()[j]), " has no values",
             source_.passed_over);
    }
  }
}

std::string RecordReader::spacing() const {
  const auto& [step, source, in_seconds] = source_.samples->timing();
  if (step == 0 && steps_ == 0) {
    return "time " + source;
  }
  const bool even = step > 0 || most_step_ - least_step_ < 1e-3 * most_step_;
  return text(
      "sample time ", step > 0 ? step : duration_ / steps_, in_seconds ? " s" : "",
      even ? ""
           : text(" on average (", to_text(least_step_, 3), " to ", to_text(most_step_, 3), ")"),
      source.empty() ? "" : " from ", source);
}

Reading RecordReader::reading() const {
  const Roles& roles = source_.roles;
  const auto listed = [&](const char* noun, const ColumnNumbers& columns) {
    return columns.empty() ? ""
                           : text("; ", noun, columns.size() > 1 ? "s " : " ",
                                  column_titles(source_.columns, columns));
  };
  const std::string channels =
      listed(selection_.channels == Channels::signals ? "signal" : "input", roles.inputs) +
      listed("output", roles.outputs) + listed("set-point", roles.setpoints);
  Reading reading{
      source_.name, {text(counted(samples_, "sample"), ", ", spacing(), channels)}, roles.warnings};
  source_.samples->report(reading);
  auto& understood = reading.understood;
  if (chooses_rows_) {
    understood.push_back("the chosen rows form " + counted(samples_ - steps_, "unbroken run"));
  }
  std::ranges::transform(source_.tests, std::back_inserter(understood), &RowTest::values_seen);
  understood.insert(understood.end(), roles.remarks.begin(), roles.remarks.end());
  std::vector<std::string> counts;
  for (std::size_t j = 0; j < missing_.size(); ++j) {
    if (missing_[j] > 0) {
      counts.push_back(
          text(missing_[j], " in ", column_title(source_.columns, roles.signals()[j])));
    }
  }
  if (!counts.empty()) {
    understood.push_back("missing values: " + join(counts));
  }
  return reading;
}

}  // namespace imrep::cli
