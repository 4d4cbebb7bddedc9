// A workbook keeps dates and times as numbers of days, and only a cell's format tells them apart.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace imrep::cli {

enum class CellFormat { number, whole_number, date, clock, date_and_clock };

CellFormat builtin_format(std::int64_t id);
CellFormat format_of_code(std::string_view code);

// As text that parse_stamp reads, with all that the number holds, whatever the format hides.
// Nothing if it is out of range, or the format is that of a number.
std::optional<std::string> serial_as_stamp(double days, CellFormat format, bool from_1904);

}  // namespace imrep::cli
