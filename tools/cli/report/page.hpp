// The report: a model and its fit to some records as one HTML page that needs nothing else.
#pragma once

#include <string>
#include <vector>

#include "report/comparison.hpp"

namespace imrep::cli {

// The page names a file without its folders, since it is made to be sent to others.
std::string report_page(const imrep_model* model, const std::string& model_path,
                        const std::vector<NamedRecord>& records);

}  // namespace imrep::cli
