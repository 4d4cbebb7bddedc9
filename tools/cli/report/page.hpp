// The report: a model and its fit to some records as one HTML page that needs nothing else.
#pragma once

#include <string>
#include <vector>

#include "report/comparison.hpp"

namespace imrep::cli {

// What a model is compared with.
struct Evidence {
  std::vector<NamedRecord> records;
  std::vector<Response> responses;
};

// The page names a file without its folders, since it is made to be sent to others.
std::string report_page(const imrep_model* model, const std::string& model_path,
                        const Evidence& evidence);

}  // namespace imrep::cli
