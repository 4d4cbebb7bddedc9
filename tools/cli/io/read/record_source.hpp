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

// A file whose columns are known, and whose rows are still to be read.
struct OpenedTable {
  OpenedTable(InputFile file, const Selection& selection);

  bool holds_response(const Selection& selection) const;

  std::string name;
  std::string path;  // empty if it cannot be opened again
  std::int64_t estimated_lines;
  std::unique_ptr<Table> table;
};

std::vector<OpenedTable> open_tables(std::vector<InputFile> files, const Selection& selection);

// Several files are joined. A refusal names the file.
RecordSource open_record(std::vector<OpenedTable> files, const Selection& selection);

}  // namespace imrep::cli
