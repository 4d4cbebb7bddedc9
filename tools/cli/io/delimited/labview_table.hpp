// LabVIEW measurement files (.lvm): segments of rows, with one header or one each.
#pragma once

#include <memory>
#include <vector>

#include "io/columns/table.hpp"

namespace imrep::cli {

bool is_labview_file(const std::vector<Line>& head);
std::unique_ptr<Table> open_labview_table(LineReader lines);

}  // namespace imrep::cli
