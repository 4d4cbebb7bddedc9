#include "io/read/record_reader.hpp"

#include <cmath>
#include <cstring>
#include <deque>
#include <limits>

#include "io/columns/column_lookup.hpp"
#include "io/columns/table.hpp"
#include "io/read/mat_file.hpp"
#include "io/read/record_pieces.hpp"
#include "io/text/limits.hpp"
#include "io/text/messages.hpp"

namespace imrep::cli {
namespace {

const Selection& checked_selection(const Selection& selection) {
  if (selection.time && selection.dt) {
    misuse("give --time or --dt, not both");
  }
  if (selection.dt && !(*selection.dt > 0)) {
    misuse("--dt is ", *selection.dt, " but must be positive");
  }
  return selection;
}

std::unique_ptr<Table> open_any_table(InputFile file, const TextFormat& format) {
  const std::string name = file.name();
  if (is_mat_file(file)) {
    return in_file(name, [&] { return open_mat_table(file); });
  }
  TextFile text_file(std::move(file));
  return in_file(name, [&] { return open_text_table(std::move(text_file), format); });
}

}  // namespace

class RecordReader::State {
 public:
  State(InputFile file, const Selection& selection)
      : name(file.name()),
        expected_rows(is_mat_file(file) ? 0 : file.estimated_lines()),
        channels_(selection.channels),
        table_(open_any_table(std::move(file), selection.format)) {
    in_file(name, [&] {
      roles_ = assign_roles(table_->columns(), selection, table_->stated_step().has_value());
      table_->select(roles_);
      if (roles_.time) {
        choose_scale(table_->columns()[*roles_.time]);
      } else {
        step_ = selection.dt.value_or(table_->stated_step().value_or(0));
      }
    });
    missing_.resize(width());
  }

  std::int64_t width() const { return std::ssize(roles_.inputs) + std::ssize(roles_.outputs); }

  bool read(Record& piece, std::int64_t most) {
    const std::int64_t m = std::ssize(roles_.inputs);
    make_room(piece, most, m, width() - m, roles_.time.has_value());
    std::int64_t count = 0;
    for (; count < most && advance(); ++count) {
      if (roles_.time) {
        piece.t[count] = seconds(row_.time);
        check_time(piece.t[count]);
      }
      for (std::int64_t j = 0; j < width(); ++j) {
        const double value = row_.values[j];
        (j < m ? piece.u(count, j) : piece.y(count, j - m)) = value;
        missing_[j] += std::isnan(value) ? 1 : 0;
      }
    }
    keep_samples(piece, count);
    piece.dt = step_;
    piece.origin = roles_.time ? start_ + seconds(table_->origin()) : (samples_ - count) * step_;
    piece.input_names = roles_.input_names;
    piece.output_names = roles_.output_names;
    if (count < most) {
      check_complete();
    }
    return count > 0;
  }

  Reading reading() const {
    const auto& columns = table_->columns();
    std::string channels = text(roles_.inputs.size() > 1 ? "inputs " : "input ",
                                column_titles(columns, roles_.inputs));
    if (!roles_.outputs.empty()) {
      channels += text(roles_.outputs.size() > 1 ? "; outputs " : "; output ",
                       column_titles(columns, roles_.outputs));
    } else if (channels_ == Channels::signals) {
      channels = "signals " + column_titles(columns, roles_.inputs);
    }
    Reading reading{
        name, {text(counted(samples_, "sample"), ", ", timing(), "; ", channels)}, roles_.warnings};
    table_->report(reading);
    auto& understood = reading.understood;
    understood.insert(understood.end(), roles_.remarks.begin(), roles_.remarks.end());
    repeats_.report(understood, "repeated row", "skipped", table_->place_noun());
    report_missing(understood);
    timeless_.report(reading.warnings, "row", "without a time skipped", table_->place_noun());
    restarts_.report(reading.warnings, "row", "skipped, as the next has the same time",
                     table_->place_noun());
    report_unit(reading.warnings);
    return reading;
  }

  const std::string name;
  const std::int64_t expected_rows;
  void (*progress)(std::int64_t) = nullptr;

 private:
  double seconds(double time) const { return time * unit_.numerator / unit_.denominator; }

  void choose_scale(const Column& column) {
    if (column.sweep) {
      if (!(column.sweep->increment > 0) ||
          !std::isfinite(column.sweep->increment + column.sweep->start)) {
        refuse("the Increment of the sweep is ", column.sweep->increment, ", so give --dt S");
      }
      unit_ = {column.sweep->increment, 1};
      start_ = column.sweep->start;
    } else if (!column.holds_stamps()) {
      unit_ = column.unit_of_time().value_or(TimeUnit());
    }
    in_seconds_ = column.sweep || column.holds_stamps() || column.unit_of_time();
  }

  bool next_timed(Row& row) {
    while (table_->next(row)) {
      if (!roles_.time || !std::isnan(row.time)) {
        return true;
      }
      timeless_.add(row.place);
    }
    return false;
  }

  // Moves row_ to the next sample. It reads one row ahead, to see repeats before it hands one out.
  bool advance() {
    if (!started_) {
      started_ = true;
      more_ = next_timed(ahead_);
    }
    if (!more_) {
      return false;
    }
    std::swap(row_, ahead_);
    while ((more_ = next_timed(ahead_)) && roles_.time && !(ahead_.time > row_.time)) {
      resolve_conflict();
    }
    if (more_ && roles_.time) {
      least_step_ = std::min(least_step_, ahead_.time - row_.time);
      most_step_ = std::max(most_step_, ahead_.time - row_.time);
    }
    first_time_ = samples_++ == 0 ? row_.time : first_time_;
    if (samples_ % (1 << 16) == 0 && progress != nullptr) {
      progress(samples_);
    }
    return true;
  }

  // The conversion to seconds can overflow, or round two stamps to one.
  void check_time(double time) {
    if (!(time > latest_) || std::isinf(time)) {
      refuse(table_->place_noun(), " ", row_.place, ": the time is beyond double precision");
    }
    latest_ = time;
  }

  void resolve_conflict() {
    const char* place = table_->place_noun();
    const auto shown = [&](const Row& row) { return to_text(table_->origin() + row.time, 15); };
    if (ahead_.time < row_.time) {
      const bool stamps = table_->columns()[*roles_.time].holds_stamps();
      refuse(place, " ", ahead_.place, ": time runs backwards, ",
             stamps ? text("by ", row_.time - ahead_.time, " s")
                    : text("from ", shown(row_), " to ", shown(ahead_)),
             "; separate experiments go in separate files");
    }
    if (std::memcmp(row_.values.data(), ahead_.values.data(), sizeof(double) * width()) == 0) {
      repeats_.add(ahead_.place);
    } else if (samples_ == 0 && restarts_.count == 0) {
      // Loggers write the values before the start and after it under the same stamp.
      restarts_.add(row_.place);
      std::swap(row_, ahead_);
    } else {
      refuse(place, " ", ahead_.place,
             ": time stands still: the row before has the same time and "
             "other values; if the stamps are too coarse, give the sample time with --dt S");
    }
  }

  void check_complete() const {
    if (samples_ == 0) {
      refuse("there are no samples");
    }
    const std::vector<std::size_t> signals = roles_.signals();
    for (std::int64_t j = 0; j < width(); ++j) {
      if (missing_[j] == samples_ &&
          (channels_ != Channels::inputs || j < std::ssize(roles_.inputs))) {
        refuse(column_title(table_->columns(), signals[j]), " has no values");
      }
    }
  }

  std::string timing() const {
    if (!roles_.time) {
      return text("sample time ", step_);
    }
    const auto& columns = table_->columns();
    const std::string source =
        columns[*roles_.time].sweep
            ? "Increment"
            : text(roles_.date ? column_title(columns, *roles_.date) + " and " : "",
                   column_title(columns, *roles_.time));
    const char* unit = in_seconds_ ? " s" : "";
    if (samples_ < 2) {
      return "time " + source;
    }
    const double mean = seconds(row_.time - first_time_) / (samples_ - 1);
    if (most_step_ - least_step_ < 1e-3 * most_step_) {
      return text("sample time ", mean, unit, " from ", source);
    }
    return text("sample time ", mean, unit, " on average (", to_text(seconds(least_step_), 3),
                " to ", to_text(seconds(most_step_), 3), ") from ", source);
  }

  void report_missing(std::vector<std::string>& understood) const {
    std::vector<std::string> counts;
    const std::vector<std::size_t> signals = roles_.signals();
    for (std::int64_t j = 0; j < width(); ++j) {
      if (missing_[j] > 0) {
        counts.push_back(text(missing_[j], " in ", column_title(table_->columns(), signals[j])));
      }
    }
    if (!counts.empty()) {
      understood.push_back("missing values: " + join(counts));
    }
  }

  void report_unit(std::vector<std::string>& warnings) const {
    if (!roles_.time || in_seconds_) {
      return;
    }
    constexpr double serial_day_2000 = 36526;
    constexpr double serial_day_2060 = 58441;
    const double first = table_->origin() + first_time_;
    const std::string& unit = table_->columns()[*roles_.time].unit;
    if (!unit.empty()) {
      warnings.push_back(
          text("the unit of time ", in_quotes(unit), " is not converted to seconds"));
    } else if (first > 1e11) {
      warnings.emplace_back(
          "time stays in the unit of its column, which is too fine to be seconds since 1970; a "
          "name "
          "such as 'time (ms)' has it converted");
    } else if (first > serial_day_2000 && first < serial_day_2060 && most_step_ < 0.05) {
      warnings.emplace_back(
          "time stays in the unit of its column, which may be a spreadsheet's days; a name such as "
          "'time (days)' has it converted");
    }
  }

  Channels channels_;
  std::unique_ptr<Table> table_;
  Roles roles_;
  TimeUnit unit_;
  double start_ = 0;
  double step_ = 0;
  bool in_seconds_ = false;

  Row row_;
  Row ahead_;
  bool started_ = false;
  bool more_ = false;

  std::int64_t samples_ = 0;
  double first_time_ = 0;
  double least_step_ = std::numeric_limits<double>::infinity();
  double most_step_ = 0;
  double latest_ = -std::numeric_limits<double>::infinity();
  std::vector<std::int64_t> missing_;
  Tally repeats_, restarts_, timeless_;
};

RecordReader::RecordReader(const std::string& path, const Selection& selection)
    : RecordReader(InputFile(path), selection) {}

RecordReader::RecordReader(InputFile file, const Selection& selection)
    : state_(std::make_unique<State>(std::move(file), checked_selection(selection))) {}

RecordReader::~RecordReader() = default;

bool RecordReader::read(Record& piece, std::int64_t most) {
  return in_file(state_->name, [&] { return state_->read(piece, most); });
}

Record RecordReader::read_all(void (*progress)(std::int64_t)) {
  state_->progress = progress;
  const std::int64_t block_rows = std::max<std::int64_t>(16, (1 << 15) / state_->width());
  // Fresh memory costs about as much as parsing, so the first piece aims to hold the whole file.
  const std::int64_t expected =
      std::min(state_->expected_rows / 100 * 102, (1 << 27) / state_->width());
  std::deque<Record> pieces;
  std::int64_t rows = 0;
  for (Record piece; read(piece, block_rows + (rows == 0 ? expected : 0)); piece = Record()) {
    rows += piece.samples();
    pieces.push_back(std::move(piece));
    if (rows > limits::rows) {
      refuse(state_->name, " has more rows than the limit of ", limits::rows, "; use --stream");
    }
  }
  return concatenated(std::move(pieces), rows);
}

Reading RecordReader::reading() const {
  return state_->reading();
}

}  // namespace imrep::cli
