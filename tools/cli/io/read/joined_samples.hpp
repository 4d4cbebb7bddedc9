#pragma once

#include <memory>
#include <string>
#include <vector>

#include "io/read/table_samples.hpp"
#include "io/read/timed_channel.hpp"

namespace imrep::cli {

// Some channels of a record that share a clock.
struct RecordPart {
  std::string name;  // for messages; may be empty
  std::unique_ptr<TableSamples> samples;
  std::vector<std::size_t> channels;  // where its values go in a row of the record
};

// Thrown for a part none of whose rows are chosen.
struct NothingChosen {};

// A row for every stamp of any part, while all inputs are known. Inputs are filled in between their
// samples; outputs never are. Set-points are held, and add no rows. What one part leaves out is
// left out of all.
class JoinedSamples : public SampleSource {
 public:
  // The first `inputs` of the channels are inputs, and the last `setpoints` set-points. Reads the
  // parts whole.
  JoinedSamples(const std::vector<RecordPart>& parts, const std::vector<std::string>& titles,
                std::size_t inputs, std::size_t setpoints);

  bool next(Row& row) override;
  double origin() const override { return origin_; }
  std::optional<CalendarTime> calendar() const override { return calendar_; }
  const Timing& timing() const override { return timing_; }
  void report(Reading& reading) const override;

 private:
  void load(const RecordPart& part, const RecordPart& first);
  void find_common_span();
  bool next_stamp(Row& row);
  void add_setpoints(Row& row) const;

  std::vector<TimedChannel> channels_;
  std::vector<TimedChannel> setpoints_;
  std::vector<InputCourse> inputs_;
  std::vector<std::pair<double, double>> left_out_;  // from and up to; the earliest is last
  std::optional<CalendarTime> calendar_;
  Timing timing_;
  Reading of_parts_;
  double origin_ = 0;
  double start_ = 0;
  double end_ = 0;
  double tolerance_ = 0;

  std::vector<std::size_t> positions_;
  std::vector<std::int64_t> filled_;
  std::int64_t rows_ = 0;
  std::int64_t outside_ = 0;
};

}  // namespace imrep::cli
