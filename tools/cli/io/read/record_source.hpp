// From files of any kind to the channels of one record.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "io/read/sample_source.hpp"

namespace imrep::cli {

struct RecordSource {
  std::string name;
  std::vector<Column> columns;
  Roles roles;
  std::vector<RowTest> tests;  // which the samples apply
  std::unique_ptr<SampleSource> samples;
  std::string passed_over;  // what may explain a refusal
};

// Several files are joined. A refusal names the file.
RecordSource open_record(std::vector<InputFile> files, const Selection& selection);

}  // namespace imrep::cli
