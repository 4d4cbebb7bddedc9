#include "io/write/csv_writer.hpp"

#include <cmath>

#include "base/output_file.hpp"
#include "io/text/messages.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

// An apostrophe in front makes a spreadsheet take the cell as text; our reader removes it again.
// Spreadsheets that split at semicolons ignore quotes in mid-line, so those starts count too.
std::string header_cell(const std::string& name) {
  std::string cell;
  bool at_start = true;
  for (const char c : printable(name)) {
    cell.append(at_start && has("=+-@", c) ? "'" : "").push_back(c);
    at_start = c == ';' || c == ',' || (at_start && (c == ' ' || c == '"'));
  }
  if (cell.find_first_of(",;|\"#") != std::string::npos || trimmed(cell) != cell) {
    return text("\"", replaced(cell, "\"", "\"\""), "\"");
  }
  return cell;
}

}  // namespace

CsvWriter& CsvWriter::add(const std::string& name, const double* values) {
  names_.push_back(header_cell(name));
  columns_.push_back(values);
  return *this;
}

CsvWriter& CsvWriter::add(const std::vector<std::string>& names, const Matrix& values) {
  for (std::int64_t j = 0; j < values.columns; ++j) {
    add(names.at(j), values.column(j));
  }
  return *this;
}

void CsvWriter::write(const std::string& path) const {
  OutputFile file(path);
  file.write(join(names_, ",") + "\n");
  for (std::int64_t i = 0; i < rows_; ++i) {
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      const double value = columns_[j][i];
      file.write(std::isnan(value) ? "NaN" : exact_text(value));
      file.write(j + 1 < columns_.size() ? "," : "\n");
    }
  }
  file.commit();
}

}  // namespace imrep::cli
