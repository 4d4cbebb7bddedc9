#include "stream_feed.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "console.hpp"
#include "data_options.hpp"

namespace imrep::cli {
namespace {

constexpr std::int64_t stream_piece_rows = 1 << 14;
constexpr double gap_in_steps = 1.75;  // past what jitter of a third of a step can make

// The mean step outside gaps, which rounded stamps leave more exact than any single one.
double usual_step(const std::vector<double>& t) {
  std::vector<double> steps(t.size());
  std::adjacent_difference(t.begin(), t.end(), steps.begin());
  steps.erase(steps.begin());
  std::sort(steps.begin(), steps.end());
  steps.erase(std::upper_bound(steps.begin(), steps.end(), gap_in_steps * steps[steps.size() / 2]),
              steps.end());
  return std::accumulate(steps.begin(), steps.end(), 0.0) / std::ssize(steps);
}

}  // namespace

struct StreamFeed::Spacing {
  std::optional<double> latest;
  std::int64_t gaps = 0;
  std::int64_t uneven = 0;
};

void StreamFeed::start(const Record& piece, const std::string& file) {
  if (piece.samples() < 2) {
    refuse(file, ": too few samples: a record needs 2");
  }
  step_ = piece.t.empty() ? piece.dt : usual_step(piece.t);
  check(imrep_stream_create(options_, piece.u.columns, piece.y.columns, step_, stream_.out()));
  name_channels(stream_.get(), imrep_stream_set_name, piece);
  expect_channels(selection_, piece);
}

void StreamFeed::add_rows(const Record& piece, std::int64_t from, std::int64_t to,
                          const std::string& file) {
  if (to > from) {
    check(imrep_stream_add(stream_, to - from, piece.u.data() + from, piece.u.ld(),
                           piece.y.data() + from, piece.y.ld()),
          file);
  }
}

void StreamFeed::add_piece(const Record& piece, Spacing& spacing, const std::string& file) {
  // The few stamps of a last piece say little about its step.
  if (!spacing.latest || piece.t.size() > 100) {
    const double step = piece.t.size() > 1 ? usual_step(piece.t)
                        : piece.t.empty()  ? piece.dt
                                           : step_;
    if (std::abs(step / step_ - 1) > 0.01) {
      refuse(file, ": the sample time is ", step, " near time ", piece.time(0),
             ", but --stream needs ", step_, " throughout");
    }
  }
  std::int64_t from = 0;
  for (std::int64_t k = 0; k < std::ssize(piece.t); ++k) {
    const double steps = spacing.latest ? (piece.t[k] - *spacing.latest) / step_ : 1;
    spacing.latest = piece.t[k];
    if (steps > gap_in_steps || std::ranges::binary_search(piece.cuts, k)) {
      add_rows(piece, std::exchange(from, k), k, file);
      check(imrep_stream_cut(stream_));
      ++spacing.gaps;
    } else if (std::abs(steps - 1) > 0.1) {
      ++spacing.uneven;
    }
  }
  add_rows(piece, from, piece.samples(), file);
}

void StreamFeed::add_file(const Paths& files) {
  if (selection_.step) {
    misuse("a stream cannot take --step");
  }
  RecordReader reader(files, selection_);
  const std::string file = reader.reading().file;
  Spacing spacing;
  std::int64_t rows = 0;
  for (Record piece; reader.read(piece, stream_piece_rows);) {
    if (stream_.get() == nullptr) {
      start(piece, file);
    }
    add_piece(piece, spacing, file);
    show_reading_progress(rows += piece.samples());
  }
  check(imrep_stream_cut(stream_));
  Reading reading = reader.reading();
  if (spacing.gaps > 0) {
    reading.understood.push_back(text("cut at ", counted(spacing.gaps, "gap"), " in time"));
  }
  if (spacing.uneven > 0) {
    reading.warnings.push_back(text("--stream takes the samples as evenly spaced, but ",
                                    counted(spacing.uneven, "step"),
                                    " differ by over 10%; without it the stamps are honoured"));
  }
  print_reading(reading);
}

}  // namespace imrep::cli
