// A worksheet as comma-separated text, a line for each row, for the reader of text tables.
#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "io/binary/serial_dates.hpp"
#include "io/binary/xml_archive.hpp"

namespace imrep::cli {

// What the sheets of a workbook share.
struct CellDictionary {
  std::vector<std::string> strings;
  std::vector<CellFormat> formats;  // by style
  bool from_1904 = false;
  bool awaits_calculation = false;
};

struct SheetText {
  std::string lines;
  std::int64_t rows_with_numbers = 0;
  std::int64_t uncalculated = 0;      // formulas without a stored value
  std::set<std::size_t> shown_whole;  // the columns with a format of whole numbers
};

std::vector<std::string> read_shared_strings(XmlArchive& archive, const std::string& member);
std::vector<CellFormat> read_cell_formats(XmlArchive& archive, const std::string& member);
SheetText read_sheet(XmlArchive& archive, const std::string& member, const CellDictionary& book);

}  // namespace imrep::cli
