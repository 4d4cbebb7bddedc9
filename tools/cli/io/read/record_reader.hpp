// Records from files of any kind. A file that cannot be read throws a Refusal.
#pragma once

#include "io/read/record_source.hpp"
#include "io/read/time_span.hpp"

namespace imrep::cli {

// Reads a record piece by piece, in memory that does not grow with the length of a text file.
class RecordReader {
 public:
  // Several files hold the channels of one record, and are read whole. "-" is standard input.
  RecordReader(const Paths& paths, const Selection& selection)
      : RecordReader(std::vector<InputFile>(paths.begin(), paths.end()), selection) {}
  RecordReader(std::vector<InputFile> files, const Selection& selection)
      : RecordReader(open_tables(std::move(files), selection), selection) {}
  RecordReader(std::vector<OpenedTable> files, const Selection& selection);

  // Replaces `piece` by the next `most` samples or fewer. False when none were left.
  bool read(Record& piece, std::int64_t most);

  // `progress` is told the number of rows now and then.
  Record read_all(void (*progress)(std::int64_t) = nullptr);

  // Covers the rows read so far.
  Reading reading() const;

 private:
  bool next_chosen();
  bool fill(Record& piece, std::int64_t end);
  void check_complete() const;
  std::string spacing() const;

  Selection selection_;
  std::vector<TimeSpan> spans_;
  std::int64_t expected_rows_;
  RecordSource source_;
  bool chooses_rows_;
  std::vector<std::int64_t> missing_;  // for each of Roles::signals()
  void (*progress_)(std::int64_t) = nullptr;

  Row row_;
  std::int64_t samples_ = 0;
  std::int64_t steps_ = 0;                       // from one sample to the next, without a cut
  double first_time_ = never, latest_time_ = 0;  // of the rows within --during or not
  double duration_ = 0, least_step_ = never, most_step_ = 0;
};

}  // namespace imrep::cli
