// Excel workbooks (.xlsx, .xlsm).
#pragma once

#include <memory>

#include "io/columns/table.hpp"

namespace imrep::cli {

// True for any zip archive.
bool is_workbook(const InputFile& file);

// The sheet of the selection, or else the first with a table.
std::unique_ptr<Table> open_sheet_table(InputFile file, const Selection& selection);

}  // namespace imrep::cli
