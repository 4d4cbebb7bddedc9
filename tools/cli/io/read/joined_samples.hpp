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

// A row for every stamp of any part, while all inputs are known. Inputs are filled in between their
// samples; outputs never are.
class JoinedSamples : public SampleSource {
 public:
  // The first `inputs` of the channels are inputs. Reads the parts whole.
  JoinedSamples(const std::vector<RecordPart>& parts, const std::vector<std::string>& titles,
                std::size_t inputs);

  bool next(Row& row) override;
  double origin() const override { return origin_; }
  const Timing& timing() const override { return timing_; }
  void report(Reading& reading) const override;

 private:
  void load(const RecordPart& part, const RecordPart& first);
  void find_common_span();
  bool next_stamp(Row& row);

  std::vector<TimedChannel> channels_;
  std::vector<InputCourse> inputs_;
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
