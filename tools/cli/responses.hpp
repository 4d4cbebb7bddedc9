// Measured frequency responses, on their way to the library and back.
#pragma once

#include <span>
#include <vector>

#include "io/text/response.hpp"
#include "library.hpp"

namespace imrep::cli {

// All the points in one handle, with the channels of the first.
Data make_data(std::span<const Response> responses);

// Per output, in percent.
struct ResponseScore {
  ResponseScore(const imrep_model* model, const Response& response);

  std::vector<double> fit;
  std::vector<double> median_error;
};

// The model's response at the frequencies of one pair's points: magnitude, and unwrapped phase.
Matrix modelled_points(const imrep_model* model, const Response& response, std::size_t pair);

// What the records say by themselves at those frequencies, where they fix it to a quarter.
Response estimated_response(std::span<const Record* const> records, std::int32_t hold,
                            const std::vector<double>& frequencies);

}  // namespace imrep::cli
