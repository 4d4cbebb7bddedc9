#include "io/read/record_reader.hpp"

#include <cmath>
#include <deque>

#include "io/columns/column_lookup.hpp"
#include "io/read/record_pieces.hpp"
#include "io/read/record_source.hpp"
#include "io/text/limits.hpp"
#include "io/text/messages.hpp"

namespace imrep::cli {
namespace {

std::vector<InputFile> only_file(InputFile file) {
  std::vector<InputFile> files;
  files.push_back(std::move(file));
  return files;
}

// They are read as further outputs.
void split_off_setpoints(Record& record, const std::vector<std::size_t>& controlled) {
  const std::int64_t p = record.y.columns - std::ssize(controlled);
  record.setpoints = Matrix(record.samples(), controlled.empty() ? 0 : p);
  std::ranges::fill(record.setpoints.values, std::nan(""));
  for (std::size_t k = 0; k < controlled.size(); ++k) {
    std::copy_n(record.y.column(p + k), record.samples(), record.setpoints.column(controlled[k]));
  }
  record.y.columns = p;
  record.y.values.resize(record.samples() * p);
}

}  // namespace

class RecordReader::State {
 public:
  State(std::vector<InputFile> files, const Selection& selection)
      : expected_rows(files.front().estimated_lines()),
        source(open_record(std::move(files), selection)),
        channels_(selection.channels),
        missing_(source.roles.signals().size()) {}

  std::int64_t width() const { return std::ssize(missing_); }

  bool read(Record& piece, std::int64_t most) {
    const std::int64_t m = std::ssize(roles_.inputs);
    const bool stamped = timing_.step == 0;
    make_room(piece, most, m, width() - m, stamped);
    piece.cuts.clear();
    std::int64_t count = 0;
    for (; count < most && source.samples->next(row_); ++count) {
      if (row_.follows_cut() && samples_ > 0) {
        piece.cuts.push_back(count);
      }
      note_time();
      if (stamped) {
        piece.t[count] = row_.time;
      }
      for (std::int64_t j = 0; j < width(); ++j) {
        const double value = row_.values[j];
        (j < m ? piece.u(count, j) : piece.y(count, j - m)) = value;
        missing_[j] += std::isnan(value) ? 1 : 0;
      }
    }
    keep_samples(piece, count);
    piece.dt = timing_.step;
    piece.origin = source.samples->origin() + (samples_ - count) * timing_.step;
    piece.input_names = roles_.input_names;
    piece.output_names = roles_.output_names;
    piece.units.clear();
    for (const std::size_t column : roles_.signals()) {
      piece.units.push_back(source.columns[column].unit);
    }
    piece.units.resize(roles_.inputs.size() + roles_.outputs.size());
    piece.in_seconds = timing_.in_seconds;
    if (count < most) {
      check_complete();
    }
    return count > 0;
  }

  Reading reading() const {
    std::string channels = text(roles_.inputs.size() > 1 ? "inputs " : "input ",
                                column_titles(source.columns, roles_.inputs));
    if (!roles_.outputs.empty()) {
      channels += text(roles_.outputs.size() > 1 ? "; outputs " : "; output ",
                       column_titles(source.columns, roles_.outputs));
    } else if (channels_ == Channels::signals) {
      channels = "signals " + column_titles(source.columns, roles_.inputs);
    }
    if (!roles_.setpoints.empty()) {
      channels += text(roles_.setpoints.size() > 1 ? "; set-points " : "; set-point ",
                       column_titles(source.columns, roles_.setpoints));
    }
    Reading reading{source.name,
                    {text(counted(samples_, "sample"), ", ", spacing(), "; ", channels)},
                    roles_.warnings};
    source.samples->report(reading);
    auto& understood = reading.understood;
    understood.insert(understood.end(), roles_.remarks.begin(), roles_.remarks.end());
    report_missing(understood);
    return reading;
  }

  const std::int64_t expected_rows;
  const RecordSource source;
  void (*progress)(std::int64_t) = nullptr;

 private:
  void note_time() {
    if (samples_++ > 0 && !row_.follows_cut()) {
      ++steps_;
      duration_ += row_.time - latest_time_;
      least_step_ = std::min(least_step_, row_.time - latest_time_);
      most_step_ = std::max(most_step_, row_.time - latest_time_);
    }
    latest_time_ = row_.time;
    if (samples_ % (1 << 16) == 0 && progress != nullptr) {
      progress(samples_);
    }
  }

  void check_complete() const {
    if (samples_ == 0) {
      refuse("there are no samples", source.passed_over);
    }
    const std::vector<std::size_t> signals = roles_.signals();
    for (std::int64_t j = 0; j < width() - std::ssize(roles_.setpoints); ++j) {
      if (missing_[j] == samples_ &&
          (channels_ != Channels::inputs || j < std::ssize(roles_.inputs))) {
        refuse(column_title(source.columns, signals[j]), " has no values", source.passed_over);
      }
    }
  }

  std::string spacing() const {
    const std::string from = timing_.source.empty() ? "" : " from " + timing_.source;
    const char* unit = timing_.in_seconds ? " s" : "";
    if (timing_.step > 0) {
      return text("sample time ", timing_.step, unit, from);
    }
    if (steps_ == 0) {
      return "time " + timing_.source;
    }
    const double mean = duration_ / steps_;
    if (most_step_ - least_step_ < 1e-3 * most_step_) {
      return text("sample time ", mean, unit, from);
    }
    return text("sample time ", mean, unit, " on average (", to_text(least_step_, 3), " to ",
                to_text(most_step_, 3), ")", from);
  }

  void report_missing(std::vector<std::string>& understood) const {
    std::vector<std::string> counts;
    const std::vector<std::size_t> signals = roles_.signals();
    for (std::int64_t j = 0; j < width(); ++j) {
      if (missing_[j] > 0) {
        counts.push_back(text(missing_[j], " in ", column_title(source.columns, signals[j])));
      }
    }
    if (!counts.empty()) {
      understood.push_back("missing values: " + join(counts));
    }
  }

  const Roles& roles_ = source.roles;
  const Timing& timing_ = source.samples->timing();
  Channels channels_;
  std::vector<std::int64_t> missing_;

  Row row_;
  std::int64_t samples_ = 0;
  std::int64_t steps_ = 0;
  double duration_ = 0;
  double latest_time_ = 0;
  double least_step_ = never;
  double most_step_ = 0;
};

RecordReader::RecordReader(const Paths& paths, const Selection& selection)
    : RecordReader(std::vector<InputFile>(paths.begin(), paths.end()), selection) {}

RecordReader::RecordReader(InputFile file, const Selection& selection)
    : RecordReader(only_file(std::move(file)), selection) {}

RecordReader::RecordReader(std::vector<InputFile> files, const Selection& selection)
    : state_(std::make_unique<State>(std::move(files), selection)) {}

RecordReader::~RecordReader() = default;

bool RecordReader::read(Record& piece, std::int64_t most) {
  return in_file(state_->source.name, [&] { return state_->read(piece, most); });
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
      refuse(state_->source.name, " has more rows than the limit of ", limits::rows,
             "; use --stream");
    }
  }
  Record record = concatenated(std::move(pieces), rows);
  split_off_setpoints(record, state_->source.roles.controlled);
  return record;
}

Reading RecordReader::reading() const {
  return state_->reading();
}

}  // namespace imrep::cli
