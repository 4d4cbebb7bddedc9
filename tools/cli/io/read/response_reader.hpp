// A frequency response from a table of any kind.
#pragma once

#include "io/read/record_source.hpp"
#include "io/text/response.hpp"

namespace imrep::cli {

// Rows without a frequency above zero and points without a value are left out. A refusal names the
// file.
Response read_response(OpenedTable source, const Selection& selection, Reading& reading);

}  // namespace imrep::cli
