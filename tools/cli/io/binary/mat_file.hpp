// The numeric arrays of a MATLAB file.
#pragma once

#include "io/binary/mat_parts.hpp"

namespace imrep::cli {

bool is_mat_file(const InputFile& file);
MatContents read_mat_file(const InputFile& file);

}  // namespace imrep::cli
