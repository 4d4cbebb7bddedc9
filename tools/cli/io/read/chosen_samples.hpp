#pragma once

#include "io/columns/row_test.hpp"
#include "io/read/sample_source.hpp"

namespace imrep::cli {

// The samples within the spans of --during. At their end it refuses a choice that has left nothing,
// and a value of `tests`, which `all` applies, that no row had.
std::unique_ptr<SampleSource> chosen_samples(std::unique_ptr<SampleSource> all,
                                             const Selection& selection,
                                             std::vector<RowTest> tests);

}  // namespace imrep::cli
