#pragma once

#include <string>

#include "io/text/matrix.hpp"
#include "io/text/record.hpp"

namespace imrep::cli {

class InputFile;

// A matrix of finite numbers, one row a line. A file without numbers is the 0 x 0 matrix.
Matrix read_matrix(const std::string& path, const TextFormat& format = {});
Matrix read_matrix(InputFile file, const TextFormat& format = {});

}  // namespace imrep::cli
