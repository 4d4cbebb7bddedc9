// Records from files of any kind. A file that cannot be read throws a Refusal.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "io/text/record.hpp"

namespace imrep::cli {

class InputFile;

// Reads a record piece by piece, in memory that does not grow with the length of a text file.
class RecordReader {
 public:
  // Several files hold the channels of one record, and are read whole. "-" is standard input.
  RecordReader(const Paths& paths, const Selection& selection);
  RecordReader(std::vector<InputFile> files, const Selection& selection);
  RecordReader(InputFile file, const Selection& selection);
  ~RecordReader();

  // Replaces `piece` by the next `most` samples or fewer. False when none were left.
  bool read(Record& piece, std::int64_t most);

  // `progress` is told the number of rows now and then.
  Record read_all(void (*progress)(std::int64_t) = nullptr);

  // Covers the rows read so far.
  Reading reading() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace imrep::cli
